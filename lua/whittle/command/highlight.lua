---Shows what `tidy` would remove from the lines on the screen.
local answers = require("whittle.read.answers")
local background = require("whittle.engine.background")
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local extmarks = require("whittle.nvim.extmarks")
local request = require("whittle.command.request")
local settings = require("whittle.read.settings")
local windows = require("whittle.nvim.windows")

local M = {}

local namespace = vim.api.nvim_create_namespace("whittle.surplus")

---A window on longer lines shows nothing: sending them would be felt.
local MOST_BYTES = 256 * 1024

---For each buffer with the highlight: all that its latest request depended on, and that request.
---@type table<integer, { basis: any[], id?: integer }>
local asked = {}

---@param runs integer[][] Gets the runs of rows that this window shows, but for closed folds.
local function add_rows_in_view(runs)
  local row, stop, run = vim.fn.line("w0") - 1, vim.fn.line("w$"), nil
  while row < stop do
    local fold = editor.closed_fold(row)
    if not (fold or run) then
      table.insert(runs, { row, row })
    end
    run, row = not fold and runs[#runs] or nil, (fold and fold[2] or row) + 1
    if run then
      run[2] = row
    end
  end
end

---@param buffer integer
---@param spans [whittle.Pos, whittle.Pos][]
local function draw(buffer, spans)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  for _, span in ipairs(spans) do
    extmarks.highlight(buffer, namespace, span[1], span[2], "WhittleSurplus")
  end
end

---No answer may take long, so a large buffer is read in parts and not through a file.
---@param question whittle.Question
---@param job whittle.Job
---@return any
local function answer_briefly(question, job)
  return question.name == "temporary_path" and {} or answers.give(question, job)
end

---@param runs integer[][]
local function update_buffer(runs)
  local buffer, options = vim.api.nvim_get_current_buf(), config.get()
  local last, rules = asked[buffer], settings.for_blanks(options)
  local is_wanted = config.blanks(options).highlight and editor.is_ordinary()
  local basis = is_wanted and { vim.b.changedtick, runs, rules, vim.bo.filetype, vim.b.current_syntax } or {}
  if vim.deep_equal(basis, last and last.basis or {}) then
    return
  elseif last and last.id then
    background.cancel(last.id)
  end
  local own, bytes = { basis = basis }, 0
  asked[buffer] = own
  for _, run in ipairs(runs) do
    bytes = bytes + editor.bytes_of(run[1], run[2])
  end
  if not is_wanted or bytes > MOST_BYTES then
    return draw(buffer, {})
  elseif rules.spared_row then
    vim.api.nvim_buf_clear_namespace(buffer, namespace, rules.spared_row, rules.spared_row + 1)
  end
  local asking = { buffer = request.buffer(options, {}), runs = runs }
  own.id = background.start(options.bin, "surplus", asking, answer_briefly, function(spans)
    draw(buffer, spans)
  end)
end

---Asks anew for each buffer whose text, view or options have changed. A failure just shows nothing.
function M.update()
  local runs, chosen = vim.defaulttable(function()
    return {}
  end), {}
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    local buffer = vim.api.nvim_win_get_buf(window)
    if vim.api.nvim_win_get_config(window).relative == "" then
      chosen[buffer] = window == vim.api.nvim_get_current_win() and window or chosen[buffer] or window
      windows.call(window, function()
        add_rows_in_view(runs[buffer])
      end)
    end
  end
  for buffer, window in pairs(chosen) do
    pcall(windows.call, window, function()
      update_buffer(runs[buffer])
    end)
  end
end

return M
