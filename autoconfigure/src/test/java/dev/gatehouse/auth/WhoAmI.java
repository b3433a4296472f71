package dev.gatehouse.auth;

import java.security.Principal;

import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Answers every path with the user's name.
 */
@RestController
class WhoAmI {

	@RequestMapping("/**")
	String name(Principal user) {
		return (user != null) ? user.getName() : "nobody";
	}

}
