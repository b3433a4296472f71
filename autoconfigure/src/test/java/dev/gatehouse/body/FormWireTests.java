package dev.gatehouse.body;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.json.JsonMapper;

import org.springframework.stereotype.Controller;
import org.springframework.web.bind.WebDataBinder;
import org.springframework.web.bind.annotation.InitBinder;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseBody;
import org.springframework.web.multipart.MultipartFile;

import dev.gatehouse.sanitize.Clean;
import dev.gatehouse.testing.Logs;
import dev.gatehouse.testing.Multipart;
import dev.gatehouse.testing.Reply;
import dev.gatehouse.testing.TestApp;
import dev.gatehouse.testing.WireTest;

import static org.assertj.core.api.Assertions.assertThat;

@WireTest(value = { Echo.class, FormWireTests.Handlers.class }, yaml = """
		spring.mvc.hiddenmethod.filter.enabled: true
		gatehouse.rate-limit.enabled: false
		gatehouse.routes:
		  few: { paths: ["/few/**"], body: { max-parameters: 3, max-depth: 2, max-form-size: 1KB } }
		  last: { paths: ["/last/**"], body: { duplicate-parameters: last, repeatable-parameters: [tag] } }
		  reject: { paths: ["/reject/**"], body: { duplicate-parameters: reject, repeatable-parameters: [tag] } }
		""")
class FormWireTests {

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			POST | /parameters?a=0           | a=1&b=x+y&&c&a=2        | {a=[0, 1, 2], b=[x y], c=[]}
			PUT  | /parameters?a=0           | a=1&b=2                 | {a=[0, 1], b=[2]}
			POST | /parameters?a=0           | _method=PUT&a=1         | {a=[0, 1], _method=[PUT]}
			POST | /forward?a=0              | a=1&b=2                 | {a=[f, 0, 1], b=[2]}
			POST | /later?a=0                | a=1                     | {a=[0, 1]}
			POST | /dispatch?a=0             | a=1                     | {a=[d, 0, 1]}
			POST | /form?q=0                 | a=1&a=2                 | {a=[1, 2]}
			POST | /parameters               | u[a][b]=1&t[]=1         | {u[a][b]=[1], t[]=[1]}
			POST | /last/parameters?a=0      | a=1&a=2&tag=x&tag=y     | {a=[2], tag=[x, y]}
			PUT  | /last/parameters?a=0&b=0  | a=1&a=2&t[]=x&t[]=y     | {b=[0], a=[2], t[]=[x, y]}
			POST | /last/forward             | a=1&a=2                 | {a=[f, 2]}
			POST | /reject/forward           | a=1&tag=x&tag=y         | {a=[f, 1], tag=[x, y]}
			""")
	void parametersStayRight(String method, String path, String form, String expected, TestApp app) {
		Reply reply = app.request(method, path).body(Echo.FORM, form).send();
		assertThat(JsonMapper.shared().readValue(reply.bytes(), Object.class)).hasToString(expected);
	}

	@ParameterizedTest
	@ValueSource(strings = { "POST /text", "POST /text?q=1", "PUT /text" })
	void formCanBeReadAsText(String call, TestApp app) {
		assertThat(app.request(call.split(" ")[0], call.split(" ")[1]).body(Echo.FORM, "a=1&b=%C3%AB").send().body())
			.isEqualTo("a=1&b=%C3%AB");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			/few/parameters         | a&b&c&d      | 413 | TOO_MANY_PARAMETERS
			/few/parameters?a&b     | c&d          | 413 | TOO_MANY_PARAMETERS
			/few/parameters?a&b&c&d | ''           | 413 | TOO_MANY_PARAMETERS
			/few/parameters         | a[b][c][d]=1 | 400 | NESTING_TOO_DEEP
			/parameters             | a=100%       | 400 | INVALID_PERCENT_ESCAPE
			/parameters             | a=%4&b=1     | 400 | INVALID_PERCENT_ESCAPE
			/parameters             | %-1=1        | 400 | INVALID_PERCENT_ESCAPE
			/reject/parameters      | a=1&%61=2    | 400 | DUPLICATE_PARAMETER
			/reject/parameters?a=1  | a=2          | 400 | DUPLICATE_PARAMETER
			""")
	void badFormIsRefusedWhateverItsMethod(String path, String form, int status, String code, TestApp app) {
		app.post(path).body(Echo.FORM, form).send().assertProblem(status, code);
		app.request("PATCH", path).body(Echo.FORM, form).send().assertProblem(status, code);
		assertThat(Logs.warnings()).isEmpty();
	}

	@Test
	void formHasItsOwnBoundBelowTheLimit(TestApp app) {
		assertThat(app.post("/few/parameters").body(Echo.FORM, "a&b&c").send().status()).isEqualTo(200);
		Reply reply = app.post("/few/parameters").body(Echo.FORM, "a=" + "x".repeat(1023)).send();
		assertThat(reply.assertProblem(413, "BODY_TOO_LARGE").path("detail").asString()).contains("form", "1KB");
	}

	@Test
	void repeatedQueryParametersFollowThePolicy(TestApp app) {
		assertThat(app.get("/last/parameters?a=1&a=2&tag=x&tag=y").send().body())
			.isEqualTo("{\"a\":[\"2\"],\"tag\":[\"x\",\"y\"]}");
		assertThat(app.get("/reject/count?a=1&a=2")
			.send()
			.assertProblem(400, "DUPLICATE_PARAMETER")
			.path("parameter")
			.asString()).isEqualTo("a");
		app.post("/reject/json?a=1&a=2").json("{}").send().assertProblem(400, "DUPLICATE_PARAMETER");
	}

	@Test
	void repeatedMultipartFieldsFollowThePolicy(TestApp app) {
		Multipart fields = new Multipart().field("a", "1").field("a", "2");
		assertThat(fields.send(app.post("/last/parameters?a=0")).body()).isEqualTo("{\"a\":[\"2\"]}");
		fields.send(app.post("/reject/parameters")).assertProblem(400, "DUPLICATE_PARAMETER");
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			user[address][city]=Oslo&user[name]=Ann     | /user/address/city | "Oslo"
			user.address[city]=Oslo&user[unknown][x]=1  | /user/address/city | "Oslo"
			order[user][name]=Ann                       | /user/name         | "Ann"
			tags[]=a&tags[]=b                           | /tags              | ["a","b"]
			tags[]=a,b                                  | /tags              | ["a,b"]
			tags[]=a&tags[1]=b                          | /tags              | ["a","b"]
			tags[1]=b&tags[0]=a                         | /tags              | ["a","b"]
			labels[0]=a&labels[1]=b                     | /labels            | ["a","b"]
			items[0][id]=1&items[1][id]=2               | /items/1/id        | 2
			items[][id]=1&items[][id]=2                 | /items/1/id        | 2
			items[0][sizes][]=3&items[0][sizes][]=4     | /items/0/sizes     | [3,4]
			notes[a.b]=x&notes[7]=y                     | /notes             | {"a.b":"x","7":"y"}
			groups[a][]=x&groups[a][]=y                 | /groups            | {"a":["x","y"]}
			""")
	void nestedKeysBindToBeansAndRecords(String form, String pointer, String expected, TestApp app) {
		for (String path : List.of("/bean", "/record")) {
			Reply reply = app.post(path).body(Echo.FORM, form).send();
			assertThat(reply.json().at(pointer)).as("%s", reply).isEqualTo(JsonMapper.shared().readTree(expected));
			assertThat(app.get(path + "?" + form.replace("[", "%5B").replace("]", "%5D")).send().json())
				.isEqualTo(reply.json());
		}
	}

	@ParameterizedTest
	@CsvSource(delimiter = '|', textBlock = """
			items[256][id]=1           | INDEX_TOO_LARGE
			tags[99999999999999]=1     | INDEX_TOO_LARGE
			items[-1][id]=1            | INVALID_PARAMETER_NAME
			items[x][id]=1             | INVALID_PARAMETER_NAME
			items[0=1                  | INVALID_PARAMETER_NAME
			user[name][x]=1            | INVALID_PARAMETER_NAME
			user[]=1                   | INVALID_PARAMETER_NAME
			notes[]=1                  | INVALID_PARAMETER_NAME
			""")
	void keyThatCannotBeBoundIsTheClientsFault(String form, String code, TestApp app) {
		app.post("/bean").body(Echo.FORM, form).send().assertProblem(400, code);
		app.post("/record").body(Echo.FORM, form).send().assertProblem(400, code);
	}

	@Test
	void elementOfAFilledSetIsBound(TestApp app) {
		assertThat(app.post("/node").body(Echo.FORM, "set[0].name=x").send().body()).isEqualTo("x");
		app.post("/node").body(Echo.FORM, "set[1].name=x").send().assertProblem(400, "INVALID_PARAMETER_NAME");
	}

	@ParameterizedTest
	@ValueSource(strings = { "list[0]", "next", "_next", "node[next]" })
	void longPathOnARecursiveBeanIsRefused(String start, TestApp app) {
		assertThat(app.post("/node").body(Echo.FORM, start + ".next".repeat(60) + ".name=x").send().status())
			.isEqualTo(200);
		app.post("/node")
			.body(Echo.FORM, start + ".next".repeat(20_000) + "=x")
			.send()
			.assertProblem(400, "NESTING_TOO_DEEP");
	}

	@Test
	void noFormGivesAServerError(TestApp app) {
		List<String> roots = List.of("set", "list", "cells", "fixed", "grid", "any", "next", "task", "name", "tags",
				"labels", "items", "groups", "notes", "user", "_list", "!cells", "class");
		List<String> steps = List.of("[]", "[0]", "[1]", "[a]", "['a']", "[-1]", ".name", "[name]", ".next", ".", "[",
				"]", ".bytes", "[sizes]", ".empty");
		Random random = new Random(20_261_222);
		List<String> forms = new ArrayList<>(
				List.of("cells[a][b][c]=1", "tags=a&tags[1]=b", "fixed[0]=a", "task.name=a"));
		while (forms.size() < Integer.getInteger("rounds", 300)) {
			String root = roots.get(random.nextInt(roots.size()));
			forms.add(Stream
				.generate(() -> random.ints(random.nextInt(4), 0, steps.size())
					.mapToObj(steps::get)
					.collect(Collectors.joining("", root, "=1")))
				.limit(1 + random.nextInt(2))
				.collect(Collectors.joining("&")));
		}
		for (String path : List.of("/node", "/bean", "/record")) {
			assertThat(forms).as(path)
				.filteredOn((form) -> app.post(path).body(Echo.FORM, form).send().status() >= 500)
				.isEmpty();
		}
	}

	@Test
	void failureOfTheApplicationsConstructorIsItsOwn(TestApp app) {
		assertThat(app.post("/strict").body(Echo.FORM, "tags[0]=a").send().status()).isEqualTo(500);
	}

	@Test
	void sparseIndexesCannotMultiply(TestApp app) {
		String form = IntStream.range(0, 20)
			.mapToObj((i) -> "items[" + i + "][sizes][255]=1")
			.collect(Collectors.joining("&"));
		app.post("/bean").body(Echo.FORM, form).send().assertProblem(400, "INDEX_TOO_LARGE");
		app.get("/few/bean?user%5Ba%5D%5Bb%5D%5Bc%5D=1").send().assertProblem(400, "NESTING_TOO_DEEP");
	}

	@ParameterizedTest
	@ValueSource(strings = { "/branch", "/cleaned-branch" })
	void namesCannotKeepTheBinderConstructing(String path, TestApp app) {
		String wide = names(1000, (i) -> "named[k" + i + "].text=1");
		assertThat(app.post(path).body(Echo.FORM, wide).send().body()).isEqualTo("1000");
		String narrow = names(3, (i) -> "named[k" + i + "]" + ".next".repeat(60) + ".text=1");
		assertThat(app.post(path).body(Echo.FORM, narrow).send().body()).isEqualTo("3");

		String deep = names(500, (i) -> "named[k" + i + "]" + ".next".repeat(36) + ".text=1");
		app.post(path).body(Echo.FORM, deep).send().assertProblem(400, "NESTING_TOO_DEEP");
		String longKey = "named[" + "k".repeat(90_000) + "]" + ".next".repeat(60) + ".text=1";
		app.post(path).body(Echo.FORM, longKey).send().assertProblem(400, "NESTING_TOO_DEEP");
	}

	static String names(int count, IntFunction<String> field) {
		return IntStream.range(0, count).mapToObj(field).collect(Collectors.joining("&"));
	}

	@Test
	void bracketsDoNotGetPastAllowedFields(TestApp app) {
		Reply reply = app.post("/guarded").body(Echo.FORM, "user[name]=Ann&user[address][city]=Oslo").send();
		assertThat(reply.json().at("/user/address/city").asString()).isEqualTo("Oslo");
		assertThat(reply.json().at("/user/name").isNull()).isTrue();
	}

	@Test
	void nestedKeysBindFromMultipartFilesIncluded(TestApp app) {
		Multipart form = new Multipart().field("profile[name]", "Ann")
			.file("profile[photo]", "a.png", "image/png", new byte[7]);
		assertThat(form.send(app.post("/profile")).body()).isEqualTo("Ann 7");
	}

	@Controller
	@RequestMapping({ "", "/{route}" })
	static class Handlers {

		@RequestMapping("/forward")
		String forward() {
			return "forward:/parameters?a=f";
		}

		@RequestMapping("/later")
		@ResponseBody
		Callable<Map<String, String[]>> later(HttpServletRequest request) {
			return request::getParameterMap;
		}

		@RequestMapping("/dispatch")
		void dispatch(HttpServletRequest request, HttpServletResponse response) {
			request.startAsync().dispatch("/parameters?a=d");
		}

		@RequestMapping("/bean")
		@ResponseBody
		OrderBean bean(@ModelAttribute("order") OrderBean order) {
			return order;
		}

		@RequestMapping("/record")
		@ResponseBody
		Order record(Order order) {
			return order;
		}

		@RequestMapping("/node")
		@ResponseBody
		String node(Node node) {
			return node.getSet().iterator().next().getName();
		}

		@RequestMapping("/branch")
		@ResponseBody
		int branch(Branch branch) {
			return branch.named().size();
		}

		@RequestMapping("/cleaned-branch")
		@ResponseBody
		int cleanedBranch(CleanedBranch branch) {
			return branch.named().size();
		}

		@RequestMapping("/strict")
		@ResponseBody
		void strict(Strict strict) {
		}

		@InitBinder("guarded")
		void guard(WebDataBinder binder) {
			binder.setAllowedFields("user.address.*");
		}

		@RequestMapping("/guarded")
		@ResponseBody
		OrderBean guarded(@ModelAttribute("guarded") OrderBean order) {
			return order;
		}

		@RequestMapping("/profile")
		@ResponseBody
		String profile(Account account) {
			return account.profile().name() + " " + account.profile().photo().getSize();
		}

	}

	record Strict(List<String> tags) {

		Strict {
			throw new IllegalStateException("A fault of the application");
		}

	}

	public static class Node {

		private final Set<UserBean> set = Set.of(new UserBean());

		private final List<Node> list = new ArrayList<>();

		private final Map<String, Map<String, Map<String, String>>> cells = new LinkedHashMap<>();

		private final Map<String, Object> any = new LinkedHashMap<>();

		private Node next;

		private int[][] grid;

		private Runnable task;

		private String name;

		public Set<UserBean> getSet() {
			return this.set;
		}

		public List<Node> getList() {
			return this.list;
		}

		public Map<String, Map<String, Map<String, String>>> getCells() {
			return this.cells;
		}

		public Map<String, Object> getAny() {
			return this.any;
		}

		public List<String> getFixed() {
			return List.of();
		}

		public Node getNext() {
			return this.next;
		}

		public void setNext(Node next) {
			this.next = next;
		}

		public int[][] getGrid() {
			return this.grid;
		}

		public void setGrid(int[][] grid) {
			this.grid = grid;
		}

		public Runnable getTask() {
			return this.task;
		}

		public void setTask(Runnable task) {
			this.task = task;
		}

		public String getName() {
			return this.name;
		}

		public void setName(String name) {
			this.name = name;
		}

	}

	record Branch(String text, Branch next, List<Branch> list, Map<String, Branch> named) {
	}

	record CleanedBranch(@Clean(Clean.Step.TRIM) String text, Map<String, Branch> named) {
	}

	record Account(Profile profile) {
	}

	record Profile(String name, MultipartFile photo) {
	}

	record Order(User user, List<String> tags, Set<String> labels, List<Item> items, Map<String, String> notes,
			Map<String, List<String>> groups) {
	}

	record User(String name, Address address) {
	}

	record Address(String city) {
	}

	record Item(Integer id, List<Integer> sizes) {
	}

	public static class OrderBean {

		private final UserBean user = new UserBean();

		private final List<ItemBean> items = new ArrayList<>();

		private final Map<String, String> notes = new LinkedHashMap<>();

		private final Map<String, List<String>> groups = new LinkedHashMap<>();

		private List<String> tags;

		private Set<String> labels;

		public UserBean getUser() {
			return this.user;
		}

		public List<ItemBean> getItems() {
			return this.items;
		}

		public Map<String, String> getNotes() {
			return this.notes;
		}

		public Map<String, List<String>> getGroups() {
			return this.groups;
		}

		public List<String> getTags() {
			return this.tags;
		}

		public void setTags(List<String> tags) {
			this.tags = tags;
		}

		public Set<String> getLabels() {
			return this.labels;
		}

		public void setLabels(Set<String> labels) {
			this.labels = labels;
		}

	}

	public static class UserBean {

		private String name;

		private String city;

		private UserBean address;

		public String getName() {
			return this.name;
		}

		public void setName(String name) {
			this.name = name;
		}

		public String getCity() {
			return this.city;
		}

		public void setCity(String city) {
			this.city = city;
		}

		public UserBean getAddress() {
			return this.address;
		}

		public void setAddress(UserBean address) {
			this.address = address;
		}

	}

	public static class ItemBean {

		private Integer id;

		private List<Integer> sizes;

		public Integer getId() {
			return this.id;
		}

		public void setId(Integer id) {
			this.id = id;
		}

		public List<Integer> getSizes() {
			return this.sizes;
		}

		public void setSizes(List<Integer> sizes) {
			this.sizes = sizes;
		}

	}

}
