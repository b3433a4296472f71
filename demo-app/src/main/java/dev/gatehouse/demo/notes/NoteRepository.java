package dev.gatehouse.demo.notes;

import java.util.List;
import java.util.Optional;

import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;

@Repository
class NoteRepository {

	private final JdbcClient jdbc;

	NoteRepository(JdbcClient jdbc) {
		this.jdbc = jdbc;
	}

	Note add(NoteDraft draft) {
		return this.jdbc.sql("select * from final table (insert into note (title, text) values (?, ?))")
			.params(draft.title(), draft.text())
			.query(Note.class)
			.single();
	}

	List<Note> page(long after, int size) {
		return this.jdbc.sql("select * from note where id > ? order by id limit ?")
			.params(after, size)
			.query(Note.class)
			.list();
	}

	Optional<Note> find(long id) {
		return this.jdbc.sql("select * from note where id = ?").param(id).query(Note.class).optional();
	}

	boolean delete(long id) {
		return this.jdbc.sql("delete from note where id = ?").param(id).update() > 0;
	}

}
