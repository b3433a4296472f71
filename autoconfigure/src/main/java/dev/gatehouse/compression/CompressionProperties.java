package dev.gatehouse.compression;

import java.util.List;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

import dev.gatehouse.internal.settings.Section;

/**
 * Settings of the compression stage.
 *
 * @param enabled Whether to compress responses.
 * @param minSize Size below which a body is sent as it is.
 * @param level Effort, from 1 (fastest) to 9 (smallest), for every encoding.
 * @param encodings Encodings to offer, the preferred first: br, zstd, gzip. When empty,
 * each of these whose library is present.
 * @param mimeTypes Media types to compress. A subtype may be "*", or a suffix such as
 * "*+json". No wildcard covers text/event-stream.
 */
@ConfigurationProperties("gatehouse.compression")
record CompressionProperties(@DefaultValue("true") boolean enabled, @DefaultValue("1KB") DataSize minSize,
		@DefaultValue("6") int level, @DefaultValue List<String> encodings, @DefaultValue( {
				"text/*", "application/json", "application/*+json", "application/x-ndjson", "application/jsonl",
				"application/xml", "application/*+xml", "application/yaml", "application/javascript",
				"application/wasm", "image/svg+xml", "font/otf", "font/ttf" }) List<String> mimeTypes)
		implements
			Section{

}
