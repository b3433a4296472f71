package dev.gatehouse.middleware;

import dev.gatehouse.Stage;

/**
 * One side of a stage.
 */
record Place(Stage stage, boolean after) {

	/**
	 * Where {@link Use} runs: the user is known, and a cache hit cannot skip it.
	 */
	static final Place HANDLERS = new Place(Stage.CACHE, false);

	int order() {
		return this.stage.getOrder() + (this.after ? 1 : -1);
	}

	String id() {
		return (this.after ? "after-" : "before-") + this.stage.getId();
	}

}
