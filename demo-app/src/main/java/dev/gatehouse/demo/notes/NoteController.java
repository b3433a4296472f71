package dev.gatehouse.demo.notes;

import java.security.Principal;
import java.util.List;

import jakarta.validation.Valid;
import jakarta.validation.constraints.Max;
import jakarta.validation.constraints.Min;

import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.util.UriComponentsBuilder;

import dev.gatehouse.ProblemException;

@RestController
@RequestMapping("/notes")
class NoteController {

	private final NoteRepository notes;

	NoteController(NoteRepository notes) {
		this.notes = notes;
	}

	@GetMapping
	List<Note> list(Principal user, @RequestParam(defaultValue = "0") long after,
			@RequestParam(defaultValue = "20") @Min(1) @Max(100) int size) {
		return this.notes.page(user.getName(), after, size);
	}

	@PostMapping
	ResponseEntity<Note> create(Principal user, @RequestBody @Valid NoteDraft draft, UriComponentsBuilder uri) {
		Note note = this.notes.add(user.getName(), draft);
		return ResponseEntity.created(uri.path("/notes/{id}").build(note.id())).body(note);
	}

	@GetMapping("/{id}")
	Note get(Principal user, @PathVariable long id) {
		return this.notes.find(user.getName(), id).orElseThrow(() -> notFound(id));
	}

	@PutMapping("/{id}")
	Note replace(Principal user, @PathVariable long id, @RequestBody @Valid NoteDraft draft) {
		if (!this.notes.replace(user.getName(), id, draft)) {
			throw notFound(id);
		}
		return get(user, id);
	}

	@DeleteMapping("/{id}")
	@ResponseStatus(HttpStatus.NO_CONTENT)
	void delete(Principal user, @PathVariable long id) {
		if (!this.notes.delete(user.getName(), id)) {
			throw notFound(id);
		}
	}

	/**
	 * Also for someone else's note, whose existence is not this user's business.
	 */
	private static ProblemException notFound(long id) {
		return ProblemException.notFound("There is no such note.").with("id", id);
	}

}
