-- Arguments: a mode, a file of raw requests separated by NUL bytes, and a file to write to.
--   cycle  sends the requests in turn, over and over
--   once   sends each one once; running out is an error
--   mint   cycles, and writes down each X-Subject-Token
--   pairs  alternates two requests: a creation with a new @NAME@, then one with the @ID@ that it returned
--   slow   cycles with a pause, for work that is meant to wait; it may also get 503

local threads = {}

function setup(thread)
  table.insert(threads, thread)
  thread:set("number", #threads)
end

local mode, output, created
local requests = {}

function init(args)
  mode, bad, sent = args[1], 0, 0
  for raw in assert(io.open(args[2], "rb")):read("*a"):gmatch("[^%z]+") do
    table.insert(requests, raw)
  end
  if mode == "mint" then output = assert(io.open(args[3], "a")) end
  if mode == "slow" then delay = function() return 50 end end
end

function request()
  sent = sent + 1
  if mode == "pairs" then
    if created then return (requests[2]:gsub("@ID@", created)) end
    -- The name is as long as its placeholder, so Content-Length holds.
    return (requests[1]:gsub("@NAME@_+", function(slot) return string.format("%02d%0" .. #slot - 2 .. "d", number, sent) end))
  end
  if mode == "once" and sent > #requests then bad = bad + 1 end
  return requests[(sent - 1) % #requests + 1]
end

function response(status, headers, body)
  if (status < 200 or status > 299) and not (mode == "slow" and status == 503) then bad = bad + 1 end
  if mode == "pairs" then
    created = body:match('"id": ?"(%x+)"')
  elseif mode == "mint" then
    output:write(headers["X-Subject-Token"] or headers["x-subject-token"] or "", "\n")
    output:flush()
  end
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  local all_sent = 0
  for _, thread in ipairs(threads) do failed, all_sent = failed + thread:get("bad"), all_sent + thread:get("sent") end
  print(string.format("RESULT %d %d %d %d %d", summary.requests, summary.duration, latency:percentile(99), failed, all_sent))
end
