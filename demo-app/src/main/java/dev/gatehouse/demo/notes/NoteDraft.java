package dev.gatehouse.demo.notes;

import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;

record NoteDraft(@NotBlank @Size(max = 100) String title, @NotNull @Size(max = 10_000) String text) {

}
