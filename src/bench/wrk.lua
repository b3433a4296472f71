wrk.headers["Origin"] = "https://app.example"
wrk.headers["Accept"] = "application/json"
wrk.headers["Accept-Encoding"] = "gzip"
wrk.headers["User-Agent"] = "wrk"

function init(args)
  if args[1] == "POST" then
    local head, tail = '{"id":0,"title":"Groceries","tags":["home"],"text":"', '"}'
    wrk.method = "POST"
    wrk.headers["Content-Type"] = "application/json"
    wrk.body = head .. string.rep("x", 1024 - #head - #tail) .. tail
  end
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format("result %d %d %d %d\n", summary.requests, summary.duration, latency:percentile(99),
    e.connect + e.read + e.write + e.status))
end
