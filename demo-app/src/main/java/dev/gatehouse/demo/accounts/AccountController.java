package dev.gatehouse.demo.accounts;

import java.time.Duration;
import java.util.List;

import jakarta.validation.Valid;

import org.springframework.http.CacheControl;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

import dev.gatehouse.ProblemException;
import dev.gatehouse.auth.TokenIssuer;

@RestController
class AccountController {

	private static final Duration TOKEN_LIFETIME = Duration.ofHours(1);

	private final Accounts accounts;

	private final TokenIssuer tokens;

	AccountController(Accounts accounts, TokenIssuer tokens) {
		this.accounts = accounts;
		this.tokens = tokens;
	}

	@PostMapping("/auth/register")
	@ResponseStatus(HttpStatus.CREATED)
	Account register(@RequestBody @Valid Credentials credentials) {
		return this.accounts.add(credentials, "USER");
	}

	@PostMapping("/auth/login")
	ResponseEntity<Token> logIn(@RequestBody @Valid Credentials credentials) {
		Account account = this.accounts.verify(credentials)
			.orElseThrow(() -> ProblemException.unauthorized("The name or the password is wrong."));
		String token = this.tokens.issue(account.name(), List.of(account.role()), TOKEN_LIFETIME);
		return ResponseEntity.ok()
			.cacheControl(CacheControl.noStore())
			.body(new Token(token, TOKEN_LIFETIME.toSeconds()));
	}

	@GetMapping("/admin/accounts")
	List<Account> list(@RequestParam(defaultValue = "") String after) {
		return this.accounts.page(after);
	}

	record Token(String token, long expiresIn) {
	}

}
