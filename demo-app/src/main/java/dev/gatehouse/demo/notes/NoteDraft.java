package dev.gatehouse.demo.notes;

import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;

import dev.gatehouse.sanitize.Clean;

import static dev.gatehouse.sanitize.Clean.Step.TRIM;

record NoteDraft(@Clean(TRIM) @NotBlank @Size(max = 100) String title, @NotNull @Size(max = 10_000) String text) {

}
