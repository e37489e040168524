---The way of a command: from `:Whittle` or `execute()` to a reply that is carried out.
local answers = require("whittle.read.answers")
local config = require("whittle.config")
local engine = require("whittle.engine")
local errors = require("whittle.nvim.errors")
local hidden = require("whittle.edit.hidden")
local list = require("whittle.command.list")
local outcome = require("whittle.command.outcome")
local page = require("whittle.command.page")
local perform = require("whittle.command.perform")
local request = require("whittle.command.request")
local reuse = require("whittle.command.reuse")
local review = require("whittle.command.page.review")
local scoped = require("whittle.nvim.scoped")
local tally = require("whittle.command.page.tally")
local view = require("whittle.command.page.view")
local without_engine = require("whittle.command.without_engine")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---How a command was given, and what must last while it runs.
---@class whittle.CommandCall: whittle.Modifiers
---@field range? integer[] The first and the last line, from 1.
---@field words? whittle.Words
---@field keeppatterns? boolean
---@field is_quiet? boolean
---@field is_verbose? boolean
---@field is_under_global? boolean
---@field mods? table As `nvim_cmd` takes them, for a window that the command opens.
---@field rest? string What follows `|`, once the engine has found that.
---@field context? integer[] The previous context mark, from before the command added a jump.

---@class whittle.Result: whittle.Tally
---@field groups? whittle.TallyGroup[] For `tally`.

---@param line string
---@param call whittle.CommandCall
---@return whittle.Result
local function run(line, call)
  call.is_under_global = undocumented.is_under_global()
  if without_engine.run(line, call) or reuse.run(line, call) or page.filter(line, call) then
    return { matches = 0, lines = 0 }
  end
  local reply = view.narrow(line, call) or perform.run(line, call)
  reuse.note(line, reply, call)
  if reply.side_effect and reply.side_effect.kind == "review" then
    review.open(line, call, reply.side_effect.is_across == true)
  elseif reply.side_effect and reply.side_effect.kind == "page" then
    local asked = reply.side_effect --[[@as whittle.SideEffect.page]]
    reply = (asked.page == "view" and view or tally).open(line, call, asked.rows)
  elseif not call.is_quiet then
    outcome.report(reply, call)
  end
  return { matches = reply.report.tally.matches, lines = reply.report.tally.lines, groups = reply.groups }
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

---@param command vim.api.keyset.create_user_command.command_args
function M.run(command)
  local mods = command.smods
  ---@type whittle.CommandCall
  local call = {
    range = request.range_of(command),
    keepjumps = mods.keepjumps,
    keeppatterns = mods.keeppatterns,
    lockmarks = mods.lockmarks,
    mods = mods,
    is_verbose = mods.verbose > 0 or vim.go.verbose > 0,
  }
  local ok, problem = pcall(list.from_file_window, run, command.args, call)
  local goes_on = call.rest and (ok or (not errors.is_interrupt(problem) and undocumented.are_silenced()))
  if not ok then
    errors.echo(errors.worded(problem))
  end
  if goes_on then
    run_rest(call.rest or "")
  end
end

---Checks what a Lua function was given, and runs it in the buffer that its options name.
---@generic T
---@param line string
---@param options whittle.ExecuteOptions
---@param use fun(line: string, call: whittle.CommandCall): T
---@return T
local function from_lua(line, options, use)
  config.check_string(line, "the command")
  config.check_execute(options, "options")
  local buffer, range = options.buf or 0, options.range
  if not vim.api.nvim_buf_is_loaded(buffer) then
    errors.raise("options.buf: buffer %d is not loaded", buffer)
  elseif
    range and (#range ~= 2 or range[1] < 1 or range[1] > range[2] or range[2] > vim.api.nvim_buf_line_count(buffer))
  then
    errors.raise("options.range must be a first and a last line from 1 to %d", vim.api.nvim_buf_line_count(buffer))
  end
  local function work()
    return use(line, { range = range, words = options.words, is_quiet = true })
  end
  -- Coming back from another buffer would leave the window that `list` opens.
  if buffer == 0 or buffer == vim.api.nvim_get_current_buf() then
    return work()
  end
  return hidden.keeping_folds(buffer, function()
    return scoped.in_buffer(buffer, work, nil)
  end)
end

---@param line string
---@param options whittle.ExecuteOptions
---@return whittle.Result
function M.execute(line, options)
  return from_lua(line, options, function(_, call)
    local result = list.from_file_window(run, line, call)
    if call.rest then
      vim.api.nvim_command(call.rest)
    end
    return result
  end)
end

---@param query string
---@param options whittle.ExecuteOptions
---@return whittle.Item[]
function M.search(query, options)
  return from_lua(query, options, require("whittle.command.export").search)
end

---@param line string
---@param options whittle.ExecuteOptions
---@return lsp.WorkspaceEdit
function M.plan(line, options)
  return from_lua(line, options, require("whittle.command.export").plan)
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
    return engine.with_job("complete", function(job)
      local asked = { line = line, recipes = vim.tbl_keys(options.recipes or {}), directory = vim.fn.getcwd() }
      return engine.run(job, options.bin, asked, answers.give)
    end)
  end)
  if ok then
    return words --[[@as string[] ]]
  end
  return vim.startswith("build", vim.trim(line)) and { "build" } or {}
end

return M
