-- A seeded log with the variety of real ones. Its shares follow the sixteen samples of Loghub: lines of
-- about 140 bytes with 14 numbers each, INFO on three lines in ten, an IP address on as many, and
-- "Exception" on fewer than one in a thousand. Time only goes forward, in six formats.
local M = {}

-- On exactly one line, two thirds of the way down.
M.RARE_WORD = "quarantined"

local START = 1767225600
local state

-- Park and Miller's generator, since `math.random` differs between Lua implementations.
local function random(limit)
  state = state * 48271 % 2147483647
  return state % limit + 1
end

-- Early items are the most frequent, as a few messages make up most of a real log.
local function pick(items)
  return items[random(random(#items))]
end

local function one_of(words)
  local items = vim.split(words, " ")
  return function()
    return pick(items)
  end
end

local function hex(digits)
  local parts = {}
  for index = 1, digits / 4 do
    parts[index] = ("%04x"):format(random(65536) - 1)
  end
  return table.concat(parts)
end

local function number_up_to(limit)
  return function()
    return random(limit)
  end
end

-- What `<name>` stands for in a message.
local FIELDS = {
  n = number_up_to(64),
  ms = number_up_to(4000),
  size = number_up_to(67108864),
  port = number_up_to(65535),
  user = one_of("root admin deploy backup www-data guest oracle ftp git monitor"),
  unit = one_of("nginx postgres cron resolver timesync exporter mailer"),
  status = one_of("200 200 204 304 404 202 401 500 503"),
  verb = one_of("GET GET POST PUT DELETE"),
  table = one_of("orders sessions invoices customers shipments audit_events"),
  class = one_of("BlockReceiver LeaseManager ShardRouter TaskRunner SegmentWriter PeerChannel RetryPolicy"),
  method = one_of("run call flush readFully invoke dispatch awaitReply"),
  ip = function()
    return ("10.%d.%d.%d"):format(249 + random(2), random(random(200)), random(254))
  end,
  hex = function()
    return "0x" .. hex(8)
  end,
  id = function()
    return hex(32)
  end,
  uuid = function()
    return table.concat({ hex(8), hex(4), hex(4), hex(4), hex(12) }, "-")
  end,
  block = function()
    return ("blk_%d%09d"):format(random(999999999), random(999999999))
  end,
  node = function()
    return ("R%02d-M%d-N%d"):format(random(64), random(2) - 1, random(9))
  end,
  peers = function()
    local peers = {}
    for index = 1, random(random(random(120))) do
      peers[index] = ("node-%d %s"):format(random(512), hex(8))
    end
    return table.concat(peers, " ")
  end,
}

-- `time` is for `os.date`, in which `<milli>` and `<epoch>` are filled in later.
local SOURCES = {
  {
    time = "%b %d %H:%M:%S gate-<n> ",
    "sshd[<port>]: Failed password for <user> from <ip> port <port> ssh2",
    "sshd[<port>]: pam_unix(sshd:session): session opened for user <user> by (uid=<n>)",
    "kernel: [<size>.<ms>] eth<n>: queue <n> stalled for <ms> ms, head <hex> tail <hex>, resetting the adapter",
    "systemd[1]: <unit>.service: main process exited, status=<n>, restart <n> is scheduled in <ms> ms",
    "sshd[<port>]: Connection closed by <ip> [preauth]",
    "dhcpd[<port>]: lease of <ip> renewed for <ms> seconds through eth<n>",
    "CRON[<port>]: (<user>) CMD (/usr/local/sbin/rotate --keep <n> /var/log/<unit>/current)",
    "ntpd[<port>]: clock stepped by 0.<size> s",
    "kernel: out of memory: killed process <port> (<unit>), total-vm:<size>kB, anon-rss:<size>kB",
  },
  {
    time = "%Y-%m-%d %H:%M:%S,<milli> ",
    has_traces = true,
    "INFO [receiver-<n>] org.example.store.<class>: Received <block> of size <size> from /<ip>",
    "INFO [main] org.example.jobs.<class>: Progress of attempt_<size>_<ms>_m_<n> is 0.<size>",
    "INFO [handler <n> on <port>] org.example.store.<class>: Copying <block> from /<ip>:<port> to /<ip>:<port>",
    "WARN [renewer-<n>] org.example.store.<class>: Could not renew the lease of client_<size> for <n> seconds, will retry",
    "INFO [cleaner] org.example.store.<class>: Deleting /data/<n>/current/subdir<n>/<block>",
    "WARN [peer-<n>] org.example.quorum.<class>: Cannot open a channel to <n> at /<ip>:<port>",
    "INFO [main] org.example.jobs.<class>: Finished task <n>.0 in stage <n>.0 in <ms> ms",
    "ERROR [allocator] org.example.jobs.<class>: No reply from the scheduler after <n> attempts",
  },
  {
    time = "%m-%d %H:%M:%S.<milli> <port> <port> ",
    "D PowerService: acquire lock=<size>, flags=<hex>, tag=sync_<table>, uid=<port>, pid=<port>",
    "I StepCounter: steps changed to <ms>",
    "V WindowStack: relayout of Window{<hex> u0 com.example.<unit>/com.example.<unit>.MainActivity} to <ms>x<ms>",
    "D Display: brightness target=<n>, rate=<ms>",
    "W Battery: level <n>, <ms> mV, temperature <n>.<n>",
    "E Radio: request <ms> timed out",
  },
  {
    time = "%Y-%m-%dT%H:%M:%S.<milli>Z <port> ",
    'INFO api.server [req-<uuid> <id>] <ip> "<verb> /v2/<id>/<table>/detail HTTP/1.1" status: <status> len: <ms> time: 0.<size>',
    "DEBUG db.pool [req-<uuid>] SELECT * FROM <table> WHERE owner = <size> LIMIT <n> took <ms> ms",
    "INFO compute.manager [req-<uuid>] [instance: <uuid>] Took <n>.<n> seconds to build the instance",
    "WARNING image.cache [-] Unknown base file: /var/lib/images/_base/<id>",
    "ERROR api.auth [req-<uuid>] Token of <user> from <ip> has expired",
  },
  {
    time = "- <epoch> %Y.%m.%d <node> %H.%M.%S.<milli> ",
    "RAS KERNEL INFO <n> cache parity errors corrected at <hex>",
    "RAS KERNEL FATAL data address <hex> is outside the mapped range, core <n> of <node> halted",
    "RAS LINK WARNING fan <n> of <node> runs at <ms> rpm",
    "RAS DOMAIN WARNING members disagree: <peers>",
  },
  {
    time = "[%a %b %d %H:%M:%S %Y] ",
    "[notice] child <port> is ready in slot <n>",
    "[error] [client <ip>] File does not exist: /var/www/html/<table>/index.php",
    "[notice] proxy <ip>:<port> closed, <ms> bytes sent, <size> bytes received, lifetime 00:<n>",
    "[error] the pool of workers is exhausted",
  },
}

local EXCEPTIONS = {
  "java.io.IOException: Connection reset by /<ip>:<port>",
  "java.net.SocketTimeoutException: no reply within <ms> ms",
  "java.lang.IllegalStateException: <block> is already closed",
}
local FRAME = "\tat org.example.store.<class>.<method>(<class>.java:<ms>)"

local function filled(template, milliseconds)
  local clock = { epoch = START + math.floor(milliseconds / 1000), milli = ("%03d"):format(milliseconds % 1000) }
  return (template:gsub("<(%l+)>", function(name)
    return clock[name] or FIELDS[name]()
  end))
end

-- The same `rows` give the same lines.
function M.lines(rows)
  state = 1
  local lines, milliseconds = {}, 0
  while #lines < rows do
    local source = SOURCES[random(#SOURCES)]
    for _ = 1, random(40) do
      milliseconds = milliseconds + random(random(800))
      local time = os.date("!" .. source.time, START + math.floor(milliseconds / 1000))
      table.insert(lines, filled(time .. pick(source), milliseconds))
      if random(20) == 1 then
        table.insert(lines, lines[#lines])
      elseif source.has_traces and random(250) == 1 then
        table.insert(lines, filled(pick(EXCEPTIONS), milliseconds))
        for _ = 1, 3 + random(20) do
          table.insert(lines, filled(FRAME, milliseconds))
        end
      end
    end
  end
  local rare_row = math.ceil(rows * 2 / 3)
  lines[rare_row] = lines[rare_row] .. ", " .. M.RARE_WORD
  return vim.list_slice(lines, 1, rows)
end

-- Returns the path of a temporary file.
function M.write(rows)
  local path = vim.fn.tempname()
  vim.fn.writefile(M.lines(rows), path, "S")
  return path
end

return M
