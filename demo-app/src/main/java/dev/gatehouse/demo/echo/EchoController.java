package dev.gatehouse.demo.echo;

import java.util.List;

import jakarta.validation.Valid;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.NotBlank;
import org.jspecify.annotations.Nullable;

import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.multipart.MultipartFile;

import dev.gatehouse.sanitize.Clean;

import static dev.gatehouse.sanitize.Clean.Step.LOWER_CASE;
import static dev.gatehouse.sanitize.Clean.Step.TRIM;

@RestController
@RequestMapping("/echo")
class EchoController {

	@PostMapping(path = "/json", consumes = MediaType.APPLICATION_JSON_VALUE)
	Contact json(@RequestBody @Valid Contact contact) {
		return contact;
	}

	/**
	 * Never as HTML, whatever the client accepts.
	 */
	@PostMapping(path = "/text", consumes = MediaType.TEXT_PLAIN_VALUE, produces = MediaType.TEXT_PLAIN_VALUE)
	String text(@RequestBody String text) {
		return text;
	}

	/**
	 * Takes {@code name=Ada&email=ada@example.com&address[city]=Oslo&tags[]=a}.
	 */
	@PostMapping(path = "/form", consumes = MediaType.APPLICATION_FORM_URLENCODED_VALUE)
	Contact form(@ModelAttribute @Valid Contact contact) {
		return contact;
	}

	@PostMapping(path = "/image", consumes = MediaType.MULTIPART_FORM_DATA_VALUE)
	Image image(@RequestParam MultipartFile file) {
		return new Image(file.getOriginalFilename(), file.getContentType(), file.getSize());
	}

	record Contact(@Clean(TRIM) @NotBlank String name, @Clean( {
			TRIM, LOWER_CASE }) @NotBlank @Email String email, @Nullable @Valid Address address,
			@Nullable List<String> tags){
	}

	record Address(@NotBlank String city) {
	}

	record Image(@Nullable String name, @Nullable String type, long bytes) {
	}

}
