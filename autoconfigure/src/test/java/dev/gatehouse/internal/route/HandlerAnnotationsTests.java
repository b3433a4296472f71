package dev.gatehouse.internal.route;

import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

import org.junit.jupiter.api.Test;

import org.springframework.beans.factory.support.StaticListableBeanFactory;
import org.springframework.mock.env.MockEnvironment;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

import static org.assertj.core.api.Assertions.assertThat;

/**
 * An application in which start-up found no annotated handler.
 */
class HandlerAnnotationsTests {

	private final StaticListableBeanFactory beans = new StaticListableBeanFactory();

	private final HandlerAnnotations annotations = new HandlerAnnotations(
			this.beans.getBeanProvider(RequestMappingHandlerMapping.class), new Selectors(this.beans),
			new MockEnvironment());

	private final List<String> checked = new ArrayList<>();

	@Test
	void plainHandlerLeavesNothingOnTheRequest() throws Exception {
		checkMarks();
		this.annotations.afterSingletonsInstantiated();
		assertThat(Collections.list(confirm("plain").getAttributeNames())).isEmpty();
		assertThat(this.checked).isEmpty();
	}

	@Test
	void handlerThatWasMappedLaterIsCheckedOnEveryRequest() throws Exception {
		checkMarks();
		this.annotations.afterSingletonsInstantiated();
		confirm("plain");
		confirm("marked");
		confirm("marked");
		assertThat(this.checked).containsExactly("staff", "staff");
	}

	@Test
	void checkOfALazyBeanReachesAHandlerThatHasRunBefore() throws Exception {
		this.annotations.afterSingletonsInstantiated();
		confirm("marked");
		checkMarks();
		confirm("marked");
		assertThat(this.checked).containsExactly("staff");
	}

	private void checkMarks() {
		this.annotations.compile(Mark.class, (mark, handler) -> mark.value())
			.beforeHandler((request, mark) -> this.checked.add(mark));
	}

	private MockHttpServletRequest confirm(String method) throws IOException, NoSuchMethodException {
		MockHttpServletRequest request = new MockHttpServletRequest();
		HandlerMethod handler = new HandlerMethod(new Handlers(), Handlers.class.getDeclaredMethod(method));
		assertThat(this.annotations.confirm(request, new MockHttpServletResponse(), handler)).isTrue();
		return request;
	}

	@Retention(RetentionPolicy.RUNTIME)
	@interface Mark {

		String value();

	}

	static class Handlers {

		void plain() {
		}

		@Mark("staff")
		void marked() {
		}

	}

}
