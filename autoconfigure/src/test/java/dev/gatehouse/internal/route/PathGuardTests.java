package dev.gatehouse.internal.route;

import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

import org.springframework.mock.web.MockFilterChain;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

import dev.gatehouse.internal.stage.GatehouseRegistration;
import dev.gatehouse.testing.Stack;

import static org.assertj.core.api.Assertions.assertThat;

class PathGuardTests {

	@ParameterizedTest
	@CsvSource({ "enforce, false, 400", "report-only, false, 200", "report-only, true, 400" })
	void reportOnlyModeGuardsOnlyTheApplicationsOwnRules(String mode, boolean route, int status) {
		Stack.alone()
			.withPropertyValues("gatehouse.mode=" + mode, route ? "gatehouse.routes.a.paths=/a/**" : "other=1")
			.run((context) -> {
				Filter[] filters = context.getBeanProvider(GatehouseRegistration.class)
					.orderedStream()
					.map(GatehouseRegistration::getFilter)
					.toArray(Filter[]::new);
				MockHttpServletResponse response = new MockHttpServletResponse();
				new MockFilterChain(new HttpServlet() {

					@Override
					protected void service(HttpServletRequest request, HttpServletResponse answer) {
					}

				}, filters).doFilter(new MockHttpServletRequest("GET", "/a/%zz"), response);
				assertThat(response.getStatus()).isEqualTo(status);
			});
	}

}
