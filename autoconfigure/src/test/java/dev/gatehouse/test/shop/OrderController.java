package dev.gatehouse.test.shop;

import java.util.concurrent.Callable;

import jakarta.validation.Valid;
import jakarta.validation.constraints.NotBlank;

import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.features.RequiresFeature;
import dev.gatehouse.middleware.Use;

@RestController
class OrderController {

	@GetMapping("/orders")
	String orders(@RequestAttribute Tenant tenant) {
		return "Orders of " + tenant.id();
	}

	@DeleteMapping("/orders/{id}")
	@Use("audit")
	void cancel(@PathVariable long id) {
	}

	@PostMapping("/reviews")
	Callable<Review> review(@RequestBody @Valid Review review) {
		return () -> review;
	}

	@GetMapping("/search")
	@RequiresFeature("new-search")
	String search() {
		return "found";
	}

	@GetMapping("/fails")
	void fails() {
		throw new IllegalStateException("internal detail");
	}

	record Review(@NotBlank String text) {
	}

}
