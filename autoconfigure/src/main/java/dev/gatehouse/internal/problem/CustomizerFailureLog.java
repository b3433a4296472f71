package dev.gatehouse.internal.problem;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs the failures of customizers and writers, each in full only once, since any client
 * can cause problems at will.
 */
final class CustomizerFailureLog {

	private static final Logger logger = LoggerFactory.getLogger("gatehouse.errors");

	private final Set<Class<?>> reported = ConcurrentHashMap.newKeySet();

	void report(Object culprit, Throwable fault) {
		if (this.reported.add(culprit.getClass())) {
			logger.error(
					"{} failed, and the problem was sent without its help. Its later failures are logged at DEBUG.",
					culprit.getClass().getName(), fault);
		}
		else {
			logger.debug("{} failed again", culprit.getClass().getName(), fault);
		}
	}

}
