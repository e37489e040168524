---`:Whittle review`: the window, its keys, and what `:w`, `:e` and `:q` do there.
local buffers = require("whittle.edit.buffers")
local edit = require("whittle.edit")
local errors = require("whittle.nvim.errors")
local hidden = require("whittle.edit.hidden")
local load = require("whittle.read.load")
local outcome = require("whittle.command.outcome")
local pages = require("whittle.command.page")
local scoped = require("whittle.nvim.scoped")
local windows = require("whittle.nvim.windows")

local M = {}

---@class whittle.Review: whittle.OpenPage
---@field applied? whittle.CommandReply
---@field is_across? boolean
---@field is_for_all_lines? boolean Its range was the whole buffer, and stays so if lines come or go.

---Runs `work` where the command was given: in its window if that still shows its buffer.
---@param review whittle.Review
---@param work function
---@return any
local function call_in_source(review, work)
  -- With 'nohidden', closing its window has unloaded it.
  if not review.is_across and vim.fn.buflisted(review.source) == 1 and vim.fn.bufloaded(review.source) == 0 then
    load.file(vim.api.nvim_buf_get_name(review.source), {})
  end
  if not vim.api.nvim_buf_is_loaded(review.source) then
    return review.is_across and work() or errors.raise("the reviewed buffer has been unloaded")
  elseif vim.fn.winbufnr(review.window) ~= review.source then
    return hidden.keeping_folds(review.source, function()
      return scoped.in_buffer(review.source, work, nil)
    end)
  end
  ---@type boolean, any
  local ok, result
  windows.call(review.window, function()
    ok, result = pcall(work)
  end)
  return ok and result or error(result, 0)
end

---With 'autochdir', a window call inside a buffer call leaves the buffers named as from another directory.
---@param review whittle.Review
---@param work function
---@return any
local function in_source(review, work)
  return scoped.with_options(vim.go, { autochdir = false }, function()
    return call_in_source(review, work)
  end)
end

---@param review whittle.Review
---@return whittle.CommandCall
local function call_of(review)
  local call = review.call
  return { words = call.words, keepjumps = call.keepjumps, keeppatterns = call.keeppatterns, lockmarks = call.lockmarks }
end

---@param review whittle.Review
---@return whittle.CommandReply
local function apply(review)
  if review.applied then
    return review.applied
  end
  local reply = in_source(review, function()
    if review.is_across then
      return pages.send(review, "apply", nil, call_of(review))
    end
    -- As a batch, so that `:Whittle undo` takes it back too.
    local batch = buffers.new()
    local result = buffers.change(batch, pages.send, review, "apply", nil, call_of(review))
    buffers.finish(batch, true)
    return result
  end)
  review.applied = reply
  return reply
end

---The report comes last, since closing a window would wipe it off the screen.
---@param review whittle.Review
---@param reply whittle.CommandReply
local function finish(review, reply)
  -- What an autocommand does to the last search is lost when it ends.
  outcome.remember(reply.memory, review.call)
  pages.close(review)
  vim.cmd.redraw()
  outcome.report(reply, {})
end

---@param review whittle.Review
---@param path string
local function write_patch(review, path)
  local reply = pages.send(review, "patch")
  local file, problem = io.open(path, "wb")
  local patch = reply.side_effect --[[@as whittle.SideEffect.write]]
  if not (file and file:write(patch.bytes) and file:close()) then
    errors.raise("the patch cannot be written: %s", vim.fn.strtrans(problem or path))
  end
  outcome.report(reply, {})
end

---What is to happen once the present Ex command is over.
---@type function[]
local pending = {}

function M.run_pending()
  while pending[1] do
    table.remove(pending, 1)()
  end
end

---Closing the window during `:wq` would have that quit the next one. A fed key comes right after the
---command, and before the keys that are typed already; in a script, where no key is read, it is scheduled.
---@param work function
local function after_command(work)
  table.insert(pending, work)
  vim.api.nvim_feedkeys(vim.keycode("<Cmd>lua require('whittle.command.page.review').run_pending()<CR>"), "in", false)
  vim.schedule(M.run_pending)
end

---@param review whittle.Review
---@param buffer integer
---@param name string Its own, which `:saveas` cannot change.
---@param path string
local function write(review, buffer, name, path)
  local ok, problem = pcall(function()
    if path ~= name then
      return write_patch(review, path)
    elseif vim.bo[buffer].modified then
      -- Only a failed write leaves it 'modified', and that must not have a `:wall` apply it.
      errors.raise("the review is not applied, since the write before this one failed")
    end
    apply(review)
  end)
  if not ok then
    errors.echo(errors.worded(problem))
    -- Only this tells Neovim that the write has failed, so that `:wq` stays.
    vim.bo[buffer].modified = true
    after_command(function()
      pcall(vim.api.nvim_set_option_value, "modified", false, { buf = buffer })
    end)
  elseif review.applied then
    after_command(function()
      finish(review, review.applied)
    end)
  end
end

---@param review whittle.Review
---@return whittle.CommandReply
local function open_again(review)
  local range = review.is_for_all_lines and { 1, vim.fn.line("$") } or review.call.range
  if range and range[2] > vim.fn.line("$") then
    errors.raise("the reviewed buffer no longer has line %d", range[2])
  end
  return pages.send(review, "open", nil, { range = range, words = review.call.words })
end

---@param review whittle.Review
---@param buffer integer
---@param lines string[] What `:e` has just removed from it.
local function plan_again(review, buffer, lines)
  local view = vim.fn.winsaveview()
  local ok, result = pcall(in_source, review, function()
    return open_again(review)
  end)
  if not ok then
    -- The earlier plan still stands, so it must be in view.
    scoped.with_options(vim.bo[buffer], { modifiable = true, readonly = false }, function()
      edit.fill(buffer, lines)
    end)
    vim.bo[buffer].modified = false
    error(result, 0)
  end
  vim.fn.winrestview(view)
  outcome.report(result --[[@as whittle.CommandReply]], {})
end

---@type whittle.PageKey[]
local KEYS = {
  { keys = "dd", help = "leave out this change, hunk or file", run = pages.sending("leave_out") },
  { keys = "d", mode = "x", help = "leave out the selected changes", run = pages.sending("leave_out") },
  { keys = "x", help = "leave out the match under the cursor", run = pages.sending("leave_out_match") },
  { keys = ":Whittle keep QUERY", help = "keep only the changes whose old line satisfies it" },
  { keys = ":Whittle drop QUERY", help = "leave out those changes" },
  { keys = "u", help = "take a choice back", run = pages.sending("undo") },
  { keys = "<C-r>", help = "make the choice again", run = pages.sending("redo") },
  { keys = "]c", help = "go to the next change", run = pages.sending("next_change") },
  { keys = "[c", help = "go to the previous change", run = pages.sending("previous_change") },
  { keys = "]]", help = "go to the next file", run = pages.sending("next_file") },
  { keys = "[[", help = "go to the previous file", run = pages.sending("previous_file") },
  { keys = "<CR>", help = "show this place in its file", run = pages.sending("visit") },
  { keys = ":w", help = "make the edit" },
  {
    keys = "ZZ",
    help = "make the edit",
    run = function(review)
      ---@cast review whittle.Review
      finish(review, apply(review))
    end,
  },
  { keys = ":w FILE", help = "write a patch, and make no edit" },
  { keys = ":e", help = "plan again" },
  { keys = "q", help = "drop the plan", run = pages.close },
}

---@param review whittle.Review
---@param buffer integer
local function listen(review, buffer)
  local name, lines = vim.api.nvim_buf_get_name(buffer), {}
  local handlers = {
    BufWriteCmd = function(event)
      write(review, buffer, name, event.match)
    end,
    BufUnload = function()
      lines = vim.api.nvim_buf_get_lines(buffer, 0, -1, true)
    end,
    BufReadCmd = function()
      errors.report(plan_again, review, buffer, lines)
    end,
    BufWipeout = function()
      if not review.applied and vim.v.exiting == vim.NIL then
        vim.api.nvim_echo({ { "review dropped; nothing was changed" } }, true, {})
      end
    end,
  }
  for event, handler in pairs(handlers) do
    -- Files that are loaded meanwhile need their own autocommands.
    vim.api.nvim_create_autocmd(event, { buffer = buffer, nested = true, callback = handler })
  end
end

---@param line string
---@param call whittle.CommandCall
---@param is_across boolean It has `files=`.
function M.open(line, call, is_across)
  if vim.fn.win_gettype() == "command" then
    errors.raise("a review cannot be opened from the command-line window")
  end
  local review = pages.new(line, call) --[[@as whittle.Review]]
  review.is_across = is_across
  review.is_for_all_lines = vim.deep_equal(call.range, { 1, vim.fn.line("$") })
  local reply = pages.send(review, "open", nil, { range = call.range, words = call.words })
  local content = reply.page and reply.page.content
  local ok, problem = pcall(function()
    if content then
      local mods = call.mods or {}
      vim.cmd.split({ mods = { vertical = mods.vertical, split = mods.split, tab = mods.tab, keepalt = true } })
      pages.show(review, "review", content, KEYS)
      vim.bo.buftype = "acwrite"
      listen(review, vim.api.nvim_get_current_buf())
    end
  end)
  if not (ok and content) then
    pages.forget(review)
  end
  if not ok then
    error(problem, 0)
  end
  outcome.report(reply, {})
end

return M
