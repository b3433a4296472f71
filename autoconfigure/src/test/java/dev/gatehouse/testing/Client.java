package dev.gatehouse.testing;

import java.net.URI;

/**
 * Talks HTTP/1.1 to an application on loopback, byte for byte as the test says. Paths are
 * within the context path.
 */
public class Client {

	private final int port;

	private final String contextPath;

	public Client(int port, String contextPath) {
		this.port = port;
		this.contextPath = contextPath;
	}

	public int port() {
		return this.port;
	}

	public String contextPath() {
		return this.contextPath;
	}

	public URI uri(String path) {
		return URI.create("http://127.0.0.1:" + this.port + this.contextPath + path);
	}

	public Call get(String path) {
		return request("GET", path);
	}

	public Call post(String path) {
		return request("POST", path);
	}

	public Call request(String method, String path) {
		return new Call(this, method, this.contextPath + path);
	}

	public Connection connect() {
		return new Connection(this.port);
	}

}
