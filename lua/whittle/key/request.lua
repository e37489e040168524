---Asks the engine what a key does here.
local answers = require("whittle.read.answers")
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local pages = require("whittle.read.pages")
local selection = require("whittle.key.selection")
local settings = require("whittle.read.settings")

local M = {}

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

---@param invocation whittle.Invocation
---@param count integer
---@param mode? whittle.Mode If not the current one.
---@param reach? [integer, integer] To get stops: the number of pages behind the cursor, and from it on.
---@return whittle.KeyReply
function M.plan(invocation, count, mode, reach)
  local options, current, shape = config.get(), editor.mode()
  local cursor = current == "cmdline" and { 0, vim.fn.getcmdpos() - 1 } or editor.cursor()
  local backward = invocation.action.direction == "backward"
  local near = pages.answer({ pos = cursor, count = reach and reach[2] or 2, backward = backward })
  if reach then
    vim.list_extend(near, pages.answer({ pos = cursor, count = reach[1], backward = not backward }))
  end
  ---@type whittle.KeyRequest
  local request = {
    action = invocation.name,
    text = invocation.text,
    selected = invocation.selected,
    count = count,
    mode = mode or current,
    shape = shape,
    is_from_insert = vim.startswith(vim.fn.mode(1), "ni"),
    cursor = cursor,
    rows = current == "cmdline" and 1 or vim.api.nvim_buf_line_count(0),
    pages = near,
    wants_stops = reach ~= nil,
    words = config.words(options, invocation.words),
    patterns = settings.for_key(options),
    selection = vim.go.selection,
    virtualedit = vim.o.virtualedit,
    foldopen = vim.go.foldopen,
  }
  add_mode_state(request, cursor)
  return engine.with_job("key", function(job)
    return engine.run(job, options.bin, request, answers)
  end)
end

return M
