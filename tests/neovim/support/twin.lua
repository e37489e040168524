-- Plays one case in a fresh buffer and reports what can be seen afterwards.
local M = {}

local function each_line(get)
  return vim.tbl_map(get, vim.fn.range(1, vim.fn.line("$")))
end

local function positions(...)
  return vim.tbl_map(function(name)
    return vim.list_slice(vim.fn.getpos(name), 2, 3)
  end, { ... })
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

-- In each window, and with those that 'foldenable' hides.
local function all_folds(get)
  return vim.tbl_map(function(window)
    return vim.api.nvim_win_call(window, function()
      local was_enabled = vim.wo.foldenable
      vim.wo.foldenable = true
      local numbers = each_line(get)
      vim.wo.foldenable = was_enabled
      return table.concat(numbers, " ")
    end)
  end, vim.api.nvim_list_wins())
end

local OBSERVE = {
  lines = lines,
  cursor = function()
    return vim.list_slice(vim.fn.getpos("."), 2)
  end,
  aim = function()
    return vim.o.virtualedit == "all" or vim.fn.getcurpos()[5]
  end,
  register = function()
    return { vim.fn.getreg('"'), vim.fn.getregtype('"') }
  end,
  visual = function()
    return { positions("'<", "'>"), vim.fn.visualmode(), vim.o.selection, vim.o.virtualedit }
  end,
  jumps = function()
    return vim.tbl_map(function(jump)
      return jump.lnum
    end, vim.fn.getjumplist()[1])
  end,
  folds = function()
    return { each_line(vim.fn.foldclosed), each_line(vim.fn.foldlevel) }
  end,
  levels = function()
    return all_folds(vim.fn.foldlevel)
  end,
  closed = function()
    return all_folds(vim.fn.foldclosedend)
  end,
  marks = function()
    return positions("'a", "'b", "'c", "'A")
  end,
  context = function()
    return vim.fn.line("''")
  end,
  change = function()
    -- After a join, `:s` may put the end above the start.
    return { positions("'["), math.max(vim.fn.line("'["), vim.fn.line("']")) }
  end,
  extmarks = function()
    local marks = vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })
    table.sort(marks, function(a, b)
      return a[4].ns_id * 100 + a[1] < b[4].ns_id * 100 + b[1]
    end)
    return vim.tbl_map(function(mark)
      local details = mark[4]
      return { mark[2], details.sign_text or mark[3], details.end_row, details.end_col, details.invalid }
    end, marks)
  end,
  quickfix = function()
    return vim.tbl_map(function(item)
      return item.lnum
    end, vim.list_extend(vim.fn.getqflist(), vim.fn.getloclist(0)))
  end,
  tags = function()
    return vim.tbl_map(function(tag)
      return tag.from[2]
    end, vim.fn.gettagstack().items)
  end,
  windows = function()
    return vim.tbl_map(function(window)
      -- Entering a window pulls its cursor back onto the text.
      vim.api.nvim_set_current_win(window)
      return vim.api.nvim_win_get_cursor(0)
    end, vim.fn.reverse(vim.api.nvim_list_wins()))
  end,
  other_cursors = function()
    return vim.tbl_map(function(window)
      return vim.fn.line(".", window)
    end, vim.list_slice(vim.api.nvim_list_wins(), 2))
  end,
  -- Of the other windows.
  views = function()
    vim.cmd.redraw()
    return vim.tbl_map(function(window)
      return { vim.fn.line(".", window), vim.fn.line("w0", window) }
    end, vim.list_slice(vim.api.nvim_list_wins(), 2))
  end,
  search = function()
    return (vim.fn.getreg("/"):gsub("^\\M", ""))
  end,
  failed = function()
    return vim.v.errmsg ~= ""
  end,
  report = function()
    return M.output:match(".*%f[%d](%d+ substitutions? on %d+ lines?)") or ""
  end,
  buffer = function()
    local is_modified = vim.bo.modified and not (M.has_changed_nothing and not M.is_ours)
    return { is_modified, vim.fn.bufname(), vim.fn.bufname("#"), vim.bo.fileformat, vim.bo.binary, vim.bo.eol }
  end,
  listener = function()
    return vim.deep_equal(M.heard, lines())
  end,
  undo = function()
    vim.cmd("silent undo")
    return lines()
  end,
  redo = function()
    vim.cmd("silent redo")
    return lines()
  end,
  undo_cursor = function()
    return M.has_changed_nothing or vim.api.nvim_win_get_cursor(0)
  end,
}

local RESET =
  "set selection& virtualedit& cpoptions& foldopen& ignorecase& smartcase& gdefault& magic& regexpengine& report=0 nosmd nomore"

local namespace = vim.api.nvim_create_namespace("twin")

-- For the cases' setup: an extmark at the cursor, perhaps reaching to the end of its line.
function M.extmark(has_right_gravity, is_range)
  local row, col = unpack(vim.api.nvim_win_get_cursor(0))
  vim.api.nvim_buf_set_extmark(0, namespace, row - 1, col, {
    right_gravity = has_right_gravity,
    end_row = is_range and row - 1 or nil,
    end_col = is_range and vim.fn.col("$") - 1 or nil,
  })
end

-- Keeps a copy of the text from change events alone, as an LSP client does.
local function listen()
  local heard = lines()
  M.heard = heard
  vim.api.nvim_buf_attach(0, false, {
    on_lines = function(_, buffer, _, first, old_end, new_end)
      for _ = first + 1, old_end do
        table.remove(heard, first + 1)
      end
      for index, line in ipairs(vim.api.nvim_buf_get_lines(buffer, first, new_end, true)) do
        table.insert(heard, first + index, line)
      end
      heard[1] = heard[1] or (vim.api.nvim_buf_line_count(buffer) == 1 and old_end > 0 and "" or nil)
    end,
  })
end

function M.prepare(case)
  vim.cmd("setlocal nomodified | silent! only!")
  vim.api.nvim_set_current_buf(vim.api.nvim_create_buf(true, false))
  vim.cmd("setlocal bufhidden=wipe undolevels=-1 | " .. RESET)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, vim.split(case.text, "\n", { plain = true }))
  vim.cmd([[setlocal undolevels< nomodified | let [@", @/] = ["old", "old"] | call setqflist([], "f") | delmarks A]])
  vim.cmd("normal! m'")
  vim.fn.setloclist(0, {}, "f")
  vim.fn.settagstack(0, { items = {} })
  for _, command in ipairs(case.setup) do
    vim.cmd("silent! " .. command)
    vim.cmd("normal! \28\14")
  end
  vim.cmd([[clearjumps | messages clear | let v:errmsg = ""]])
end

function M.play(case, keys, observed, is_mapped)
  M.prepare(case)
  for name in (is_mapped and "w b e ge iw aw" or ""):gmatch("%a+") do
    local modes = name:find("[ia]") and { "x", "o" } or { "n", "x", "o" }
    vim.keymap.set(modes, name, "<Plug>(whittle-" .. name .. ")", { buffer = true })
  end
  if vim.list_contains(observed, "listener") then
    listen()
  end
  function M.type()
    vim.api.nvim_feedkeys(keys, case.is_macro and "x" or "tx", true)
  end
  if keys:find("^:") then
    -- Neovim pauses for a second on an error that it shows.
    M.output = vim.fn.execute("lua Twin.type()", "silent!")
  else
    M.type()
  end
  vim.api.nvim_feedkeys("\28\14", "nx", false)
  -- `:s` sets 'modified' and adds an undo step even if it changes nothing. The engine must do neither.
  M.is_ours, M.has_changed_nothing = is_mapped, not case.is_handed_back and table.concat(lines(), "\n") == case.text
  return vim.tbl_map(function(name)
    return OBSERVE[name]()
  end, observed)
end

local function shown(value)
  return vim.inspect(value, { newline = "", indent = "" })
end

local function described(case, name, ours, theirs)
  local given = { case.text, case.setup, case.ours, case.is_macro and "macro" or nil }
  local text = ("%s\n    ours %s, built-in %s %s"):format(shown(given), shown(ours), shown(theirs), vim.v.errmsg)
  return { name, text }
end

-- Notes when the plugin hands its command to the real `:s`.
local substitute = vim.cmd.substitute
function vim.cmd.substitute(command)
  M.is_handed_back = true
  return substitute(command)
end

-- With a pattern that runs out of 'maxmempattern', Neovim has no result to compare with.
local function runs_out_of_memory(case)
  M.prepare(case)
  local _, problem = pcall(vim.api.nvim_command, case.builtin:match("^:([%%%d,$-]+s/.*)\r$") or "")
  return tostring(problem):find("E363") ~= nil
end

function M.compare(case, observed, excused)
  local theirs = M.play(case, case.builtin, observed, false)
  M.is_handed_back = false
  local ours = M.play(case, case.ours, observed, true)
  if M.is_handed_back ~= case.is_handed_back then
    return described(case, "handed back to :s", M.is_handed_back, case.is_handed_back)
  end
  for index, name in ipairs(observed) do
    if not (vim.deep_equal(ours[index], theirs[index]) or vim.list_contains(excused, name)) then
      local found = described(case, name, ours[index], theirs[index])
      return not runs_out_of_memory(case) and found or nil
    end
  end
end

return M
