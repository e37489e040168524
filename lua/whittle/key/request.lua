---Asks the engine what a key does here.
local answers = require("whittle.read.answers")
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local pages = require("whittle.read.pages")
local selection = require("whittle.key.selection")
local settings = require("whittle.read.settings")

local M = {}

---How many pages go with a request for stops, behind the cursor and from it on.
local PAGES_BEHIND, PAGES_AHEAD = 12, 36

---An action as it was asked for. `.` repeats one.
---@class whittle.Invocation
---@field name string
---@field action whittle.Action
---@field words? whittle.Words
---@field text? string The character for `till`, or what `one-space` leaves.
---@field selected? [whittle.Pos, string][]

---@param request whittle.KeyRequest
---@param cursor whittle.Pos
local function add_mode_state(request, cursor)
  if request.mode == "visual" then
    local anchor = vim.fn.getpos("v")
    request.anchor, request.is_leftward = { anchor[2] - 1, anchor[3] - 1 }, selection.is_leftward
    request.anchor_offset, request.cursor_offset = anchor[4], vim.fn.getpos(".")[4]
  elseif request.mode == "operator" then
    request.operator, request.cpoptions = vim.v.operator, vim.go.cpoptions
  elseif request.mode == "insert" then
    request.tabstops = editor.tabstops()
    request.shiftwidth, request.is_replacing = vim.fn.shiftwidth(vim.fn.col(".")), vim.fn.mode() == "R"
    request.smarttab, request.delcombine = vim.go.smarttab, vim.go.delcombine
    if vim.bo.buftype == "prompt" then
      request.prompt_end = { cursor[1], #vim.fn.prompt_getprompt("") }
    end
  end
end

---What the configuration and the options say of words now.
---@class whittle.Rules
---@field words whittle.Words
---@field patterns whittle.Settings
---@field bin? string

---@param invocation whittle.Invocation
---@return whittle.Rules
function M.rules(invocation)
  local options = config.get()
  return { words = config.words(options, invocation.words), patterns = settings.for_key(options), bin = options.bin }
end

---@param invocation whittle.Invocation
---@param count integer
---@param given? { mode?: whittle.Mode, rules?: whittle.Rules, wants_stops?: boolean } The mode and the rules are else the present ones.
---@return whittle.KeyReply
function M.plan(invocation, count, given)
  given = given or {}
  local rules, current, shape = given.rules or M.rules(invocation), editor.mode()
  local cursor = current == "cmdline" and { 0, vim.fn.getcmdpos() - 1 } or editor.cursor()
  local backward = invocation.action.direction == "backward"
  local near = pages.answer({ pos = cursor, count = given.wants_stops and PAGES_AHEAD or 2, backward = backward })
  if given.wants_stops then
    vim.list_extend(near, pages.answer({ pos = cursor, count = PAGES_BEHIND, backward = not backward }))
  end
  ---@type whittle.KeyRequest
  local request = {
    action = invocation.name,
    text = invocation.text,
    unicode_blanks = invocation.name == "one-space" and config.blanks(config.get()).unicode or nil,
    selected = invocation.selected,
    count = count,
    mode = given.mode or current,
    shape = shape,
    is_from_insert = vim.startswith(vim.fn.mode(1), "ni"),
    cursor = cursor,
    rows = current == "cmdline" and 1 or vim.api.nvim_buf_line_count(0),
    pages = near,
    wants_stops = given.wants_stops,
    words = rules.words,
    patterns = rules.patterns,
    selection = vim.go.selection,
    virtualedit = vim.o.virtualedit,
    foldopen = vim.go.foldopen,
  }
  add_mode_state(request, cursor)
  return engine.with_job("key", function(job)
    return engine.run(job, rules.bin, request, answers.give)
  end)
end

return M
