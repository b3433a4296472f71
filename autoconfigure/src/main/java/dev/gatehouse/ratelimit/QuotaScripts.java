package dev.gatehouse.ratelimit;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

import dev.gatehouse.internal.redis.LuaScript;
import dev.gatehouse.ratelimit.RateLimitStore.Balance;
import dev.gatehouse.ratelimit.RateLimitStore.Charge;

/**
 * What Redis runs, and how it is spoken to. A key's value is
 * {@code "used start changed"}: the units used, and the times in microseconds of the
 * window's first and latest charge. The start also identifies the window. A key expires
 * when its quota is whole.
 */
final class QuotaScripts {

	/** Reads the key of the i-th charge as it stands now. */
	private static final String PRELUDE = """
			local time = redis.call('TIME')
			local now = time[1] * 1000000 + time[2]
			local function load(i)
			  local at = 4 * i
			  local q = {key = KEYS[i], limit = ARGV[at - 3] + 0, window = ARGV[at - 2] * 1000, cost = ARGV[at - 1] + 0,
			    smooth = ARGV[at] % 2 == 1, enforced = ARGV[at] + 0 >= 2, used = 0, start = now}
			  local used, start, changed = string.match(redis.call('GET', q.key) or '', '^(%S+) (%d+) (%d+)$')
			  used = used and tonumber(used)
			  if used and q.smooth then
			    used = math.min(used, q.limit) - math.max(0, now - changed) * q.limit / q.window
			    if used > 0 then q.used, q.start = used, start + 0 end
			  elseif used and now - start < q.window then
			    q.used, q.start = math.ceil(used), start + 0
			  end
			  return q
			end
			local function millisUntil(q, units)
			  if not q.smooth then return math.ceil(math.min(q.window, q.start + q.window - now) / 1000) end
			  if units > q.limit then return q.window / 1000 end
			  return math.ceil((q.used - (q.limit - units)) * q.window / q.limit / 1000)
			end
			local function save(q)
			  local value = string.format('%.17g %.0f %.0f', q.used, q.start, now)
			  redis.call('SET', q.key, value, 'PX', math.max(1, millisUntil(q, q.limit)) + 1)
			end
			""";

	static final LuaScript TAKE = new LuaScript(PRELUDE + """
			local quotas, admitted, reply = {}, true, {}
			for i = 1, #KEYS do
			  local q = load(i)
			  q.allowed = q.cost == 0 or q.used + q.cost <= q.limit
			  admitted = admitted and (q.allowed or not q.enforced)
			  quotas[i] = q
			end
			for i, q in ipairs(quotas) do
			  if admitted and q.allowed and q.cost > 0 then
			    q.used = q.used + q.cost
			    save(q)
			  end
			  reply[4 * i - 3] = q.allowed and 1 or 0
			  reply[4 * i - 2] = math.max(0, q.limit - math.ceil(q.used))
			  reply[4 * i - 1] = millisUntil(q, q.allowed and q.limit or q.cost)
			  reply[4 * i] = q.start
			end
			return reply
			""");

	/** Takes one charge, and then the ID of its window. */
	static final LuaScript GIVE_BACK = new LuaScript(PRELUDE + """
			local q = load(1)
			if q.start == ARGV[5] + 0 then
			  q.used = q.used - q.cost
			  if q.used > 0 then save(q) else redis.call('DEL', q.key) end
			end
			return {1}
			""");

	static final LuaScript RESET = new LuaScript("return {redis.call('DEL', KEYS[1])}");

	private QuotaScripts() {
	}

	static byte[][] arguments(List<Charge> charges, long... more) {
		byte[][] arguments = new byte[4 * charges.size() + more.length][];
		int next = 0;
		for (Charge charge : charges) {
			arguments[next++] = bytes(charge.limit());
			arguments[next++] = bytes(charge.windowMillis());
			arguments[next++] = bytes(charge.cost());
			arguments[next++] = bytes((charge.smooth() ? 1 : 0) + (charge.enforced() ? 2 : 0));
		}
		for (long number : more) {
			arguments[next++] = bytes(number);
		}
		return arguments;
	}

	private static byte[] bytes(long number) {
		return Long.toString(number).getBytes(StandardCharsets.US_ASCII);
	}

	static List<Balance> balances(List<Object> reply) {
		List<Balance> balances = new ArrayList<>(reply.size() / 4);
		for (int i = 0; i < reply.size(); i += 4) {
			balances.add(new Balance((Long) reply.get(i) == 1, (Long) reply.get(i + 1), (Long) reply.get(i + 2),
					(Long) reply.get(i + 3)));
		}
		return balances;
	}

}
