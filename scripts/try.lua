-- `make try`: a practice text with the recommended keys on. With no screen, plays it through.
local root = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h")
vim.opt.runtimepath:prepend(root)
vim.cmd.helptags(vim.fn.fnameescape(root .. "/doc"))
require("whittle").setup({ keys = true })

-- Keys are typed at the start of an exercise's first line.
local EXERCISES = {
  { "Move and change by subword", "wwcwError<Esc>", { "parseHTTPResponse(max_line_count)" } },
  { "Delete to the next word, across lines", "w<M-d>", { "red fox", "", "      ran" } },
  { "Squeeze blank lines", ":.,+4Whittle squeeze<CR>", { "top", "", "", "", "bottom" } },
  {
    "Find the line that lacks something",
    ":Whittle find! is ok<CR>A <- here<Esc>",
    { "1 is ok", "2 is ok", "3 failed" },
  },
  { "Count while substituting; watch as you type", [[:Whittle s/\d/\#/g<CR>]], { "f(argv[7], argv[7], argv[2])" } },
  { "Rename in every case style", ":.Whittle rename /userId/userKey/<CR>", { "getUserId(user_id, USER_ID)" } },
}

if #vim.api.nvim_list_uis() > 0 then
  local text =
    { "Put the cursor on the line under a heading and type its keys. u undoes, :q! quits.", "More: :help whittle" }
  for _, exercise in ipairs(EXERCISES) do
    vim.list_extend(text, { "", ("# %s:   %s"):format(exercise[1], exercise[2]), unpack(exercise[3]) })
  end
  vim.bo.undolevels = -1
  vim.api.nvim_buf_set_lines(0, 0, -1, true, text)
  vim.cmd([[setlocal undolevels< buftype=nofile | syntax match Title /^# .*/ | 5]])
  return
end

local function show(label)
  for row, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, true)) do
    io.write(("  %-7s|%s\n"):format(row == 1 and label or "", line))
  end
end

for _, exercise in ipairs(EXERCISES) do
  vim.cmd("enew!")
  vim.api.nvim_buf_set_lines(0, 0, -1, true, exercise[3])
  io.write(("%s:   %s\n"):format(exercise[1], exercise[2]))
  show("before")
  vim.cmd("silent normal " .. vim.keycode(exercise[2]))
  show("after")
  io.write("\n")
  assert(vim.bo.modified and not vim.deep_equal(vim.fn.getline(1, "$"), exercise[3]), "nothing changed")
end
