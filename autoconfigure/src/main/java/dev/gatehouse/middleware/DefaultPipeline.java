package dev.gatehouse.middleware;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

import jakarta.servlet.Filter;
import org.jspecify.annotations.Nullable;

import org.springframework.util.Assert;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.settings.InvalidSettingException;

/**
 * Collects what the customizers add.
 */
final class DefaultPipeline implements Pipeline {

	private final Map<String, MountDefinition> definitions = new LinkedHashMap<>();

	private boolean closed;

	private DefaultPipeline() {
	}

	static Collection<MountDefinition> collect(List<PipelineCustomizer> customizers) {
		DefaultPipeline pipeline = new DefaultPipeline();
		customizers.forEach((customizer) -> customizer.customize(pipeline));
		pipeline.closed = true;
		return pipeline.definitions.values();
	}

	@Override
	public Mount before(Stage stage, String name, Filter filter) {
		return add(name, filter, new Place(stage, false));
	}

	@Override
	public Mount after(Stage stage, String name, Filter filter) {
		return add(name, filter, new Place(stage, true));
	}

	@Override
	public Mount define(String name, Filter filter) {
		return add(name, filter, null);
	}

	private Mount add(String name, Filter filter, @Nullable Place place) {
		checkOpen();
		Assert.notNull(filter, "'filter' must not be null");
		if (!name.matches("[\\w.-]{1,64}")) {
			throw new InvalidSettingException("\"" + name + "\" cannot be the name of middleware.",
					"Use 1 to 64 letters, digits, dots, dashes and underscores: it appears in headers and meters.");
		}
		MountDefinition definition = new MountDefinition(name, filter, place, this::checkOpen);
		if (this.definitions.putIfAbsent(name, definition) != null) {
			throw new InvalidSettingException("Two pieces of middleware are named \"" + name + "\".",
					"Rename one of them.");
		}
		return definition;
	}

	private void checkOpen() {
		Assert.state(!this.closed, "The pipeline can be changed only while a PipelineCustomizer is being called");
	}

}
