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

	Note add(String owner, NoteDraft draft) {
		return this.jdbc.sql("select * from final table (insert into note (owner, title, text) values (?, ?, ?))")
			.params(owner, draft.title(), draft.text())
			.query(Note.class)
			.single();
	}

	List<Note> page(String owner, long after, int size) {
		return this.jdbc.sql("select * from note where owner = ? and id > ? order by id limit ?")
			.params(owner, after, size)
			.query(Note.class)
			.list();
	}

	Optional<Note> find(String owner, long id) {
		return this.jdbc.sql("select * from note where owner = ? and id = ?")
			.params(owner, id)
			.query(Note.class)
			.optional();
	}

	boolean replace(String owner, long id, NoteDraft draft) {
		return this.jdbc.sql("update note set title = ?, text = ? where owner = ? and id = ?")
			.params(draft.title(), draft.text(), owner, id)
			.update() > 0;
	}

	boolean delete(String owner, long id) {
		return this.jdbc.sql("delete from note where owner = ? and id = ?").params(owner, id).update() > 0;
	}

}
