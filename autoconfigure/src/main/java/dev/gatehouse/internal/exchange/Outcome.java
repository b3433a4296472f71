package dev.gatehouse.internal.exchange;

/**
 * How an exchange ended.
 *
 * @param status the final status
 * @param bytes the size of the body as it was sent, or -1 if the server cannot tell
 * @param nanos the time since the first filter
 * @param aborted whether the connection was lost or broken before the end
 */
public record Outcome(int status, long bytes, long nanos, boolean aborted) {

}
