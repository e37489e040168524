---`:Whittle view`: its queries, its keys, and where the cursor goes when its lines change.
local config = require("whittle.config")
local drawing = require("whittle.command.page.drawing")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local follow = require("whittle.command.page.follow")
local pages = require("whittle.command.page")
local placement = require("whittle.command.page.placement")
local process = require("whittle.engine.process")
local request = require("whittle.command.request")
local scoped = require("whittle.nvim.scoped")
local windows = require("whittle.nvim.windows")

local M = {}

---@class whittle.OpenView: whittle.PlacedPage
---@field steps whittle.ViewStep[] With those that `u` has taken back.
---@field depth integer How many of them apply.
---@field follower whittle.Follower
---@field tick? integer The source's `changedtick` at the last update, even if that failed.
---@field wants_highlights? boolean
---@field has_failed? boolean

local STATUSCOLUMN = "%s%=%{v:lua.require'whittle.command.page.drawing'.number()} "
---Matches are highlighted so many screens ahead, so that scrolling seldom has to wait for them.
local SCREENS_AHEAD = 4

local last_step_id = 0

---@param buffer integer
---@return whittle.OpenView?
function M.of(buffer)
  local page = pages.of(buffer)
  return page and page.kind == "view" and page --[[@as whittle.OpenView]] or nil
end

---For a command that is given in the current buffer, which may be a view.
---@param line string
---@param call whittle.CommandCall
---@param rows? [integer, integer] The first and the one after the last.
---@return whittle.ViewStep
function M.step(line, call, rows)
  local buffer = vim.api.nvim_get_current_buf()
  local first, last = rows and rows[1] or 0, rows and rows[2] < vim.fn.line("$") and rows[2] - 1 or nil
  if M.of(buffer) then
    first, last = first > 0 and drawing.source_row(buffer, first) or 0, last and drawing.source_row(buffer, last)
  end
  last_step_id = last_step_id + 1
  local command = request.new(line, config.get(), { words = call.words })
  return { id = last_step_id, command = command, first = first, ["end"] = last and last + 1 }
end

---Keeps each range on its text.
---@param steps whittle.ViewStep[]
---@param first integer
---@param old_end integer
---@param new_end integer
local function move_ranges(steps, first, old_end, new_end)
  local function moved(row)
    return row >= old_end and row + new_end - old_end or math.min(row, new_end)
  end
  for _, step in ipairs(steps) do
    local stop = step["end"]
    step.first = step.first >= math.max(first, 1) and moved(step.first) or step.first
    step["end"] = stop and stop > first and moved(stop) or stop
  end
end

---@class whittle.ViewPlace
---@field saved vim.fn.winsaveview.ret
---@field source_row integer Of the cursor.
---@field stays_at_end boolean

---@param view whittle.OpenView
---@return table<integer, whittle.ViewPlace> By window.
local function places(view)
  local all, buffer = {}, view.buffer or -1
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    local saved = windows.call(window, vim.fn.winsaveview) --[[@as vim.fn.winsaveview.ret]]
    local is_selecting = window == vim.api.nvim_get_current_win() and editor.mode() == "visual"
    all[window] = {
      saved = saved,
      source_row = drawing.source_row(buffer, saved.lnum - 1) or 0,
      stays_at_end = saved.lnum == vim.api.nvim_buf_line_count(buffer) and not is_selecting,
    }
  end
  return all
end

---@param window integer
---@param saved vim.fn.winsaveview.ret
---@param line integer Where the cursor is to be. It keeps its place on the screen.
local function restore(window, saved, line)
  windows.call(window, function()
    line = math.min(line, vim.fn.line("$"))
    local topline = math.max(saved.topline + line - saved.lnum, 1)
    if line == vim.fn.line("$") then
      topline = math.max(math.min(saved.topline, topline), line - vim.fn.winheight(0) + 1, 1)
    end
    vim.fn.winrestview(vim.tbl_extend("force", saved, { lnum = line, topline = topline }))
  end)
end

---@param view whittle.OpenView
local function fit_numbers(view)
  local width = math.max(#tostring(vim.api.nvim_buf_line_count(view.source)) + 1, 4)
  for _, window in ipairs(vim.fn.win_findbuf(view.buffer or -1)) do
    if vim.wo[window].numberwidth ~= width then
      vim.wo[window][0].numberwidth = width
    end
  end
end

---Has the engine render these steps. The view takes them over only if that works.
---@param view whittle.OpenView
---@param steps whittle.ViewStep[]
---@param depth integer
---@param call? whittle.CommandCall If the last step has just been typed.
---@return whittle.CommandReply
local function render(view, steps, depth, call)
  if not vim.api.nvim_buf_is_loaded(view.source) then
    errors.raise("the source of this view has been unloaded")
  end
  local buffer, before = view.buffer, places(view)
  local old_rows, around = buffer and vim.api.nvim_buf_line_count(buffer) or 0, {}
  for _, place in pairs(before) do
    table.insert(around, place.source_row)
  end
  local change = follow.take_change(view.follower)
  ---@type whittle.ViewRequest
  local asked = {
    steps = vim.list_slice(steps, 1, depth),
    is_new = call ~= nil,
    change = change,
    around = buffer and around or { editor.cursor()[1] },
    reach = SCREENS_AHEAD * vim.go.lines,
  }
  local own_call = { words = view.call.words }
  local ok, reply = pcall(scoped.in_buffer, view.source, function()
    return pages.send(view, "open", nil, own_call, asked)
  end, nil)
  if not ok then
    -- Whether the engine has taken the change in is not known, so it is to start afresh.
    if change or not call then
      process.notify("close_page", view.id)
      view.tick = nil
    end
    error(reply, 0)
  end
  ---@cast reply whittle.CommandReply
  local is_same_query = steps[depth] == view.steps[view.depth]
  view.steps, view.depth, view.tick = steps, depth, view.follower.tick
  view.wants_highlights, view.has_failed = false, false
  local replaced = reply.page and reply.page.content and reply.page.content.rows
  for window, place in pairs(buffer and before or {}) do
    local rows, line = vim.api.nvim_buf_line_count(buffer or 0), place.saved.lnum
    if is_same_query and place.stays_at_end then
      line = rows
    elseif replaced then
      line = line > replaced[2] and line + rows - old_rows or line
    else
      line = drawing.rows_above(buffer or 0, place.source_row) + 1
    end
    if not replaced or replaced[1] < replaced[2] or rows ~= old_rows then
      restore(window, place.saved, line)
    end
  end
  fit_numbers(view)
  return reply
end

---Shows what has become of the source. A failure goes into the title, since nobody has asked for this.
---@param view whittle.OpenView
local function update(view)
  local buffer = view.buffer or -1
  if not vim.api.nvim_buf_is_loaded(buffer) then
    return
  elseif not vim.api.nvim_buf_is_loaded(view.source) then
    if view.tick then
      view.tick = nil
      process.notify("close_page", view.id)
      drawing.set_title(buffer, "[source unloaded]")
      vim.api.nvim_echo({ { "whittle: the source of the view has been unloaded", "WarningMsg" } }, true, {})
    end
    return
  end
  local tick = vim.api.nvim_buf_get_changedtick(view.source)
  if tick ~= view.tick or (not view.has_failed and (view.wants_highlights or view.follower.change)) then
    local ok, problem = pcall(render, view, view.steps, view.depth)
    if not ok then
      view.tick, view.has_failed = tick, true
      drawing.set_title(buffer, ("[out of date: %s]"):format((errors.worded(problem):gsub("^whittle: ", ""))))
    end
  end
end

---@param direction integer
---@param if_none string
---@return fun(page: whittle.OpenPage)
local function stepping(direction, if_none)
  return function(page)
    local view = page --[[@as whittle.OpenView]]
    local depth = math.max(math.min(view.depth + direction * vim.v.count1, #view.steps), 1)
    if depth == view.depth then
      vim.api.nvim_echo({ { if_none } }, false, {})
    else
      render(view, view.steps, depth)
    end
  end
end

---@param page whittle.OpenPage
local function visit(page)
  if not vim.api.nvim_buf_is_valid(page.source) then
    errors.raise("the source of this view is gone")
  end
  update(page --[[@as whittle.OpenView]])
  local cursor = editor.cursor()
  local row = drawing.source_row(page.buffer or 0, cursor[1])
  if not row then
    return errors.raise("the view has no lines")
  end
  vim.api.nvim_win_set_buf(0, page.source)
  editor.set_cursor({ math.min(row, vim.fn.line("$") - 1), cursor[2] })
  scoped.normal("zvzz")
end

---@type whittle.PageKey[]
local KEYS = {
  { keys = ":Whittle keep QUERY", help = "show only the lines that satisfy it too" },
  { keys = ":Whittle drop QUERY", help = "hide those lines" },
  { keys = ":Whittle tally", help = "count the lines of this view by their shape" },
  { keys = "u", help = "take the last query back", run = stepping(-1, "this is the first query; q closes the view") },
  { keys = "<C-r>", help = "apply it again", run = stepping(1, "no query to apply again") },
  { keys = "<CR>", help = "go to this line in the source; CTRL-O comes back", run = visit },
  { keys = "G", help = "go to the last line, where the cursor follows new ones" },
  { keys = "q", help = "close the view", run = placement.close },
}

---@param view whittle.OpenView
local function look_like_source(view)
  local source = vim.bo[view.source]
  vim.bo.iskeyword, vim.bo.tabstop, vim.bo.vartabstop = source.iskeyword, source.tabstop, source.vartabstop
  -- A parser would stumble over the missing lines, so its language's syntax file stands in.
  vim.bo.syntax = source.syntax == "" and vim.g.syntax_on and source.filetype or source.syntax
  vim.wo[0][0].number, vim.wo[0][0].statuscolumn = true, STATUSCOLUMN
  fit_numbers(view)
end

---@param view whittle.OpenView
---@param buffer integer
local function listen(view, buffer)
  local follower = view.follower
  local handlers = {
    BufWinEnter = function()
      follow.set_shown(follower, true)
      follow.update_soon(follower)
    end,
    BufHidden = function()
      follow.set_shown(follower, false)
    end,
    BufReadCmd = function()
      process.notify("close_page", view.id)
      errors.report(function()
        render(view, view.steps, view.depth)
        look_like_source(view)
      end)
    end,
    BufWipeout = function()
      follow.stop(follower)
    end,
  }
  for event, handler in pairs(handlers) do
    vim.api.nvim_create_autocmd(event, { buffer = buffer, nested = true, callback = handler })
  end
  drawing.on_unhighlighted[buffer] = function()
    view.wants_highlights = true
    follow.update_soon(follower)
  end
  follow.set_shown(follower, true)
end

---Opens a view of `source` from the current window.
---@param source integer
---@param steps whittle.ViewStep[] It takes them over.
---@param call whittle.CommandCall
---@return whittle.CommandReply
function M.show(source, steps, call)
  local view = pages.new("view", call) --[[@as whittle.OpenView]]
  local cursor = source == vim.api.nvim_get_current_buf() and editor.cursor() or { 0, 0 }
  view.source, view.steps, view.depth = source, steps, #steps
  view.follower = follow.start(source, function(first, old_end, new_end)
    move_ranges(view.steps, first, old_end, new_end)
  end, function()
    update(view)
  end)
  local ok, result = pcall(function()
    local reply = render(view, steps, #steps, call)
    placement.open(view, "view", assert(reply.page and reply.page.content), KEYS)
    local buffer = vim.api.nvim_get_current_buf()
    listen(view, buffer)
    look_like_source(view)
    editor.set_cursor({ math.min(drawing.rows_above(buffer, cursor[1]), vim.fn.line("$") - 1), 0 })
    return reply
  end)
  if not ok then
    follow.stop(view.follower)
    pages.forget(view)
    error(result, 0)
  end
  return result
end

---@param line string
---@param call whittle.CommandCall
---@param rows? [integer, integer]
---@return whittle.CommandReply
function M.open(line, call, rows)
  return M.show(vim.api.nvim_get_current_buf(), { M.step(line, call, rows) }, call)
end

---In a view, `view`, `keep` and `drop` add a query to it.
---@param line string
---@param call whittle.CommandCall
---@return whittle.CommandReply? reply Nothing if this is no such case.
function M.narrow(line, call)
  local view = M.of(vim.api.nvim_get_current_buf())
  if not view or vim.fn.match(line, [[\C\v^\s*%(v%[iew]|k%[eep]|dr%[op])\a@!]]) < 0 then
    return nil
  end
  update(view)
  local steps = vim.list_slice(view.steps, 1, view.depth)
  table.insert(steps, M.step(line, call, call.range and request.rows_of(call)))
  local reply = render(view, steps, #steps, call)
  call.rest = reply.rest
  return reply
end

return M
