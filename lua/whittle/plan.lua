---Asks the engine what a key does here; `src/key/mod.rs` describes the request and the effects.
local config = require("whittle.config")
local editor = require("whittle.editor")
local engine = require("whittle.engine")
local pages = require("whittle.pages")
local settings = require("whittle.settings")

local M = {}

local BACKWARD =
  { b = true, ge = true, ["edge-prev"] = true, ["select-prev"] = true, ["till-back"] = true, ["delete-back"] = true }
local SHAPES = { v = "v", V = "V", ["\22"] = "\22", s = "v", S = "V", ["\19"] = "\22" }

---A selection of one character does not show which way it was made.
M.is_leftward = false

---@return "normal"|"visual"|"operator"|"insert"|"cmdline" mode
---@return string? shape The key of the Visual mode, or of the forced motion.
function M.mode()
  local code = vim.api.nvim_get_mode().mode
  local letter = code:sub(1, 1)
  if code:sub(1, 2) == "no" then
    return "operator", SHAPES[code:sub(3)]
  end
  local mode = SHAPES[letter] and "visual"
    or (letter == "i" or letter == "R") and "insert"
    or letter == "c" and "cmdline"
  return mode or "normal", SHAPES[letter]
end

---@param request table
local function add_mode_state(request)
  local mode = request.mode
  if mode == "visual" then
    local anchor = vim.fn.getpos("v")
    request.anchor, request.is_leftward = { anchor[2] - 1, anchor[3] - 1 }, M.is_leftward
  elseif mode == "operator" then
    request.operator, request.cw_is_ce = vim.v.operator, vim.go.cpoptions:find("_") ~= nil
  elseif mode == "insert" then
    request.tabstops = editor.tabstops()
    request.shiftwidth, request.is_replacing = vim.fn.shiftwidth(vim.fn.col(".")), vim.fn.mode() == "R"
    request.smarttab, request.delcombine = vim.go.smarttab, vim.go.delcombine
    if vim.bo.buftype == "prompt" then
      request.prompt_end = { request.cursor[1], #vim.fn.prompt_getprompt("") }
    end
  end
  if mode ~= "normal" or request.action:find("^select") then
    request.selection = vim.go.selection
  end
  local virtualedit = vim.o.virtualedit
  request.is_all_virtual = virtualedit:find("all") ~= nil
  request.is_virtual = request.is_all_virtual or virtualedit:find("onemore") ~= nil
end

---@param name string
---@param options whittle.ActionOptions
---@param count integer
---@param mode? string If not the current one.
---@return { effect: table, met_subwords: boolean?, is_exact: boolean }
function M.of(name, options, count, mode)
  local configured, current, shape = config.get(), M.mode()
  return engine.with_job("key", configured, function(job)
    job.line = current == "cmdline" and vim.fn.getcmdline() or nil
    local cursor = job.line and { 0, vim.fn.getcmdpos() - 1 } or editor.cursor()
    local request = {
      action = name,
      count = count,
      mode = mode or current,
      shape = shape,
      cursor = cursor,
      rows = job.line and 1 or vim.api.nvim_buf_line_count(0),
      pages = pages.from(cursor, 2, BACKWARD[name] or false, job.line),
      words = config.words(configured, options.words),
      patterns = settings.for_key(configured),
      text = name == "one-space" and options.with or options.char,
    }
    add_mode_state(request)
    local reply = engine.run(job, request)
    reply.is_exact = reply.effect.kind ~= "nearly"
    reply.effect = reply.effect.effect or reply.effect
    return reply
  end)
end

return M
