---`:Whittle` and `execute()`: gathers the editor's state, and has the outcome carried out.
local apply = require("whittle.apply")
local config = require("whittle.config")
local editor = require("whittle.editor")
local engine = require("whittle.engine")
local errors = require("whittle.errors")
local outcomes = require("whittle.outcome")
local settings = require("whittle.settings")

local M = {}

---Kept here rather than in the engine, which may be restarted.
---@type { sub?: table, find?: string }
local previous = {}

---These must work when the engine does not.
---@type table<string, function>
local WITHOUT_ENGINE = {
  build = function()
    require("whittle.build").command()
  end,
  restart = function()
    require("whittle.process").restart(config.get().bin)
  end,
}

---@param line string
---@param range? integer[] The first and the last line, from 1.
---@param options whittle.Options
---@param words? whittle.Words
---@return table
function M.request(line, range, options, words)
  local cursor, rows, fold = editor.cursor(), vim.api.nvim_buf_line_count(0), vim.fn.foldclosed(".")
  local patterns, recipes = settings.for_command(options), {}
  patterns.previous_replacement = previous.sub and previous.sub.replacement
  for name, steps in vim.spairs(options.recipes or {}) do
    table.insert(recipes, { name, steps })
  end
  return {
    line = line,
    range = range and { math.max(range[1], 1) - 1, math.max(range[2], 1) },
    cursor_rows = fold > 0 and { fold - 1, vim.fn.foldclosedend(".") } or { cursor[1], cursor[1] + 1 },
    cursor = cursor,
    top_row = math.max(vim.fn.winsaveview().topline, 1) - 1,
    rows = rows,
    buffer = vim.api.nvim_get_current_buf(),
    buffer_bytes = editor.bytes_of(0, rows),
    is_locked = not vim.bo.modifiable,
    patterns = patterns,
    words = config.words(options, words),
    recipes = recipes,
    gdefault = vim.go.gdefault,
    wrapscan = vim.go.wrapscan,
    previous_sub = previous.sub,
  }
end

---@param command table What Neovim gives a user command.
---@return integer[]?
function M.range_of(command)
  local first, last = command.line1, command.line2
  -- Neovim widens only a range of two addresses to closed folds; `:s` has one widened too.
  if command.range == 1 and vim.fn.foldclosed(first) > 0 and not editor.is_under_global() then
    first, last = vim.fn.foldclosed(first), vim.fn.foldclosedend(first)
  end
  return command.range > 0 and { first, last } or nil
end

---@param line string
---@param range? integer[]
---@param manner whittle.Manner
---@param extra { words?: whittle.Words, again?: table, verbose?: boolean }
---@return whittle.Tally
local function run(line, range, manner, extra)
  local name, rest = line:match("^%s*(%a+)%s*(.*)")
  if rest and WITHOUT_ENGINE[name] and (rest == "" or rest:find('^[|"]')) then
    WITHOUT_ENGINE[name]()
    manner.rest = rest:match("^|(.*)")
    return { matches = 0, lines = 0 }
  end
  local options = config.get()
  manner.is_under_global = editor.is_under_global()
  local function new_request()
    local request = M.request(line, range, options, extra.words)
    request.again, request.verbose = extra.again, extra.verbose
    if manner.is_under_global then
      request.cursor_rows = { request.cursor[1], request.cursor[1] + 1 }
    end
    return request
  end
  ---@type any
  local outcome
  local was_interrupted = engine.with_job("command", options, function(job)
    job.lockmarks, job.keepjumps = manner.lockmarks, manner.keepjumps
    local function plan_and_carry_out()
      outcome = engine.run(job, new_request())
      if #outcome.steps > 0 then
        apply.check_out()
      end
      if vim.api.nvim_buf_get_changedtick(0) ~= job.tick then
        job.tick = vim.api.nvim_buf_get_changedtick(0)
        engine.check_unchanged(job)
        outcome = engine.run(job, new_request())
      end
      manner.rest = outcome.rest
      if not manner.keeppatterns then
        previous.sub = outcome.previous_sub or previous.sub
      end
      previous.find = outcome.previous_find or previous.find
      outcomes.carry_out(outcome, job, manner)
    end
    return editor.outside_select_mode(function()
      return apply.whole(plan_and_carry_out)
    end)
  end)
  if was_interrupted then
    errors.raise("interrupted too late to cancel; the edit is complete")
  elseif not manner.is_quiet then
    outcomes.report(outcome, manner)
  end
  return { matches = outcome.tally.matches, lines = outcome.tally.lines }
end

---@param commands string
local function run_rest(commands)
  -- Unlike `vim.cmd`, this sees the variables of a function that called us.
  local ok, problem = pcall(vim.api.nvim_command, commands)
  if not ok then
    local is_ours = errors.is_interrupt(problem) or tostring(problem):find("whittle: ")
    errors.echo(is_ours and errors.worded(problem) or errors.bare(problem))
  end
end

---@param command table What Neovim gives a user command.
function M.run(command)
  local mods = command.smods
  ---@type whittle.Manner
  local manner = { keepjumps = mods.keepjumps, keeppatterns = mods.keeppatterns, lockmarks = mods.lockmarks }
  local extra = { verbose = mods.verbose > 0 or vim.go.verbose > 0 }
  local ok, problem = pcall(run, command.args, M.range_of(command), manner, extra)
  local goes_on = manner.rest and (ok or (not errors.is_interrupt(problem) and errors.are_silenced()))
  if not ok then
    errors.echo(errors.worded(problem))
  end
  if goes_on then
    run_rest(manner.rest or "")
  end
end

---@param line string
---@param options whittle.ExecuteOptions
---@return whittle.Tally
function M.execute(line, options)
  config.check_string(line, "the command")
  config.check_execute(options, "options")
  local buffer, range = options.buf or 0, options.range
  if not vim.api.nvim_buf_is_loaded(buffer == 0 and vim.api.nvim_get_current_buf() or buffer) then
    errors.raise("options.buf: buffer %d is not loaded", buffer)
  elseif
    range and (#range ~= 2 or range[1] < 1 or range[1] > range[2] or range[2] > vim.api.nvim_buf_line_count(buffer))
  then
    errors.raise("options.range must be a first and a last line from 1 to %d", vim.api.nvim_buf_line_count(buffer))
  end
  ---@type boolean, any
  local ok, result
  local function work()
    ---@type whittle.Manner
    local manner = { is_quiet = true }
    ok, result = pcall(run, line, range, manner, { words = options.words })
    if ok and manner.rest then
      vim.api.nvim_command(manner.rest)
    end
  end
  -- `nvim_buf_call` would leave the window that `list` opens.
  if buffer == 0 or buffer == vim.api.nvim_get_current_buf() then
    work()
  else
    vim.api.nvim_buf_call(buffer, work)
  end
  if not ok then
    error(result, 0)
  end
  return result
end

---@param count integer
---@param backward boolean
function M.find_again(count, backward)
  if not previous.find then
    errors.raise("no previous :Whittle find")
  end
  run(previous.find --[[@as string]], nil, {}, { again = { count = count, backward = backward } })
end

---@param typed string The command line up to the cursor.
---@return string[]
function M.complete(typed)
  local line = ""
  for name, after in typed:gmatch("%f[%a](%a+)%f[%s]()") do
    line = #name > 1 and vim.startswith("Whittle", name) and typed:sub(after --[[@as integer]]) or line
  end
  local ok, words = pcall(function()
    local options = config.get()
    return engine.with_job("complete", options, function(job)
      return engine.run(job, { line = line, recipes = vim.tbl_keys(options.recipes or {}) })
    end)
  end)
  if ok then
    return words --[[@as string[] ]]
  end
  return vim.startswith("build", vim.trim(line)) and { "build" } or {}
end

return M
