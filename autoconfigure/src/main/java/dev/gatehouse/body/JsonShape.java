package dev.gatehouse.body;

import org.springframework.http.HttpStatus;

import dev.gatehouse.Stage;
import dev.gatehouse.internal.body.InputLimit;
import dev.gatehouse.internal.problem.StageRefusal;

/**
 * Checks, over pieces of any size, that JSON in UTF-8 keeps to its permitted shape.
 * Syntax is left to the application's parser, whose own constraints cannot vary by route.
 */
final class JsonShape {

	private final InputLimit maxDepth;

	private boolean awaitsContainer;

	private boolean inString;

	private boolean escaped;

	private int depth;

	private int deepest;

	JsonShape(InputLimit maxDepth, boolean strict) {
		this.maxDepth = maxDepth;
		this.awaitsContainer = strict;
	}

	void scan(byte[] bytes, int length) {
		for (int i = 0; i < length; i++) {
			byte b = bytes[i];
			if (this.awaitsContainer && " \t\r\n".indexOf(b) < 0) {
				this.awaitsContainer = false;
				if (b != '{' && b != '[') {
					throw new StageRefusal(Stage.BODY, HttpStatus.BAD_REQUEST, "JSON_NOT_STRICT",
							"The request body must be a JSON object or array.");
				}
			}
			if (this.escaped || b == '\\') {
				this.escaped = !this.escaped;
			}
			else if (b == '"') {
				this.inString = !this.inString;
			}
			else if (!this.inString && (b == ']' || b == '}')) {
				this.depth = Math.max(this.depth - 1, 0);
			}
			else if (!this.inString && (b == '[' || b == '{')) {
				this.deepest = Math.max(this.deepest, ++this.depth);
				this.maxDepth.check(this.depth);
			}
		}
	}

	int deepest() {
		return this.deepest;
	}

}
