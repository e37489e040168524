-- Small edits in the middle of a C file with computed folds.
local bench, inputs = require("harness"), require("inputs")

local CODE, LINE = inputs.code(8700), 2002

local JOBS = {
  { "one line", "+3 ms", ":Whittle s/total/sum/", ":s/total/sum/" },
  { "case-constant", "+3 ms", "w<Plug>(whittle-case-constant)", "wgUiw" },
  { "40 lines", "+3 ms", ":.,+40Whittle s/index/at/g", ":.,+40s/index/at/g" },
  { "400 lines", "", ":.,+1800Whittle s/index/at/g", ":.,+1800s/index/at/g" },
  { ":g on 44 lines", "+11 ms", ":.,+400g/flags\\|fatal/Whittle s//y/", ":.,+400g/flags\\|fatal/s//y/" },
}

-- A server in this process that asks for every change, and does nothing with it.
local function attach_client()
  local function server()
    local function request(method, _, respond)
      respond(nil, method == "initialize" and { capabilities = { textDocumentSync = 2 } } or nil)
      return true, 1
    end
    local function yes()
      return true
    end
    return { request = request, notify = yes, terminate = yes, is_closing = function() end }
  end
  local id = vim.lsp.start({ name = "idle", cmd = server })
  assert(vim.wait(1000, function()
    return vim.lsp.get_clients({ id = id, bufnr = 0 })[1] ~= nil
  end))
end

local FOLDS = {
  syntax = function()
    vim.cmd("syntax enable | setlocal syntax=c foldmethod=syntax foldlevel=99")
  end,
  treesitter = vim.treesitter.language.add("c") and function()
    vim.treesitter.start(0, "c")
    vim.treesitter.get_parser(0, "c"):parse(true)
    vim.cmd("setlocal filetype=c foldmethod=expr foldexpr=v:lua.vim.treesitter.foldexpr() foldlevel=99")
  end,
}

local function measure(name, job, is_closed)
  local times, results = { {}, {} }, {}
  for _ = 1, bench.RUNS do
    for side = 1, 2 do
      vim.fn.cursor(LINE, 5)
      vim.cmd(is_closed and "normal! zMzv" or "")
      vim.fn.foldlevel(".")
      vim.wait(20)
      table.insert(times[side], bench.timed(job[side + 2]))
      results[side] = vim.api.nvim_buf_get_lines(0, 0, -1, true)
      vim.cmd("let &undolevels = &undolevels | silent undo 0")
    end
  end
  assert(vim.deep_equal(results[1], results[2]), name .. ": the results differ")
  local ours, theirs = bench.median(times[1]), bench.median(times[2])
  bench.row(name, bench.ms(ours), bench.ms(theirs), ("%+.1f"):format(ours - theirs), job[2])
end

for method, set_up in vim.spairs(FOLDS) do
  for _, is_crowded in ipairs({ false, true }) do
    local name = ("small, %s%s: "):format(method, is_crowded and ", crowded" or "")
    if bench.is_wanted(name) then
      bench.open(CODE)
      set_up()
      if is_crowded then
        attach_client()
        vim.cmd.split()
      end
      for _, job in ipairs(JOBS) do
        measure(name .. job[1], job, is_crowded)
      end
      vim.cmd("silent only | syntax off")
    end
  end
end
