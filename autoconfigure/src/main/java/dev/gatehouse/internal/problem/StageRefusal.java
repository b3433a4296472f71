package dev.gatehouse.internal.problem;

import org.jspecify.annotations.Nullable;

import org.springframework.http.HttpStatusCode;

import dev.gatehouse.ProblemException;
import dev.gatehouse.Stage;

/**
 * A problem that a stage throws, and so does not send itself. It is sent as that stage's
 * refusal, whatever wraps it on its way.
 */
public final class StageRefusal extends ProblemException {

	private static final long serialVersionUID = 1L;

	private final Stage stage;

	public StageRefusal(Stage stage, HttpStatusCode status, String code, String detail) {
		super(status, code, detail);
		this.stage = stage;
	}

	/**
	 * The refusal that an exception is or has among its causes.
	 */
	public static @Nullable StageRefusal find(Throwable failure) {
		return Causes.find(failure, StageRefusal.class);
	}

	/**
	 * The stage whose refusal this is, if any.
	 */
	public static @Nullable Stage stageOf(Throwable problem) {
		return (problem instanceof StageRefusal refusal) ? refusal.stage : null;
	}

}
