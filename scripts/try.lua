-- `make try`: the jobs of the manual's tour, on practice files. With no screen, it plays them through.
local root = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h")
vim.opt.runtimepath:prepend(root)
vim.cmd.helptags(vim.fn.fnameescape(root .. "/doc"))
require("whittle").setup({ keys = true })

local FILES = {
  ["names.py"] = { "parseHTTPResponse(max_line_count)" },
  ["blanks.py"] = { "top = 1   ", "", "", "", "", 'text = """kept   ', '"""  ' },
  ["app.log"] = {
    "09:58:40 INFO  order 7730 is ok",
    "09:59:07 ERROR no space left on /data",
    "09:59:11 WARN  order 7731 timed out after 5000 ms",
    "09:59:30 INFO  order 7733 is ok",
    "09:59:46 WARN  order 7732 timed out after 5003 ms",
  },
  ["lists.md"] = { "4. milk", "4. eggs", "", "9. wash", "2. cook" },
  ["main.js"] = { 'import { UserCard } from "./user_card.js";', "show(new UserCard(USER_CARD_WIDTH));" },
  ["user_card.js"] = { "export class UserCard {}" },
}

local SCRIPT = [[nvim --headless -n app.log -c 'Whittle drop /INFO/' ]]
  .. [[-c 'if v:errmsg == "" | wall | qall | endif' -c cquit]]

-- Each job has its file, and steps of keys with what they do.
local JOBS = {
  {
    "Move and edit by subword",
    "names.py",
    { "wwcwError<Esc>", "changes one part of the name" },
    { "0crs", "writes it in snake case" },
  },
  { "Clean up blanks", "blanks.py", { ":Whittle tidy<CR>", "spares those in the string" } },
  {
    "Read a log",
    "app.log",
    { ":Whittle view! is ok<CR>", "shows the other lines" },
    { ":Whittle tally<CR>", "counts them by kind; q closes each" },
  },
  { "Number things", "lists.md", { [[:%Whittle s/^\d\+/\#{k}/ per=paragraph<CR>]], "watch as you type" } },
  {
    "Rename across a project",
    "main.js",
    { ":Whittle review rename /userCard/nameTag/ files=. paths=yes<CR>", "shows a diff" },
    { "ZZ", "makes the edit; :Whittle undo takes it back" },
  },
}

local folder = vim.fn.tempname()
vim.fn.mkdir(folder)
vim.fn.chdir(folder)
for name, lines in pairs(FILES) do
  vim.fn.writefile(lines, name)
end

local function show_guide()
  local text = { "Put the cursor on a file's name below and press <CR>; then type the keys. :qa! quits." }
  for _, job in ipairs(JOBS) do
    vim.list_extend(text, { "", ("# %s: %s"):format(job[1], job[2]) })
    for index = 3, #job do
      table.insert(text, ("  %s    %s"):format(unpack(job[index])))
    end
  end
  vim.list_extend(text, { "", "# From a shell, in " .. folder, "  " .. SCRIPT, "", "More: :help whittle-tour" })
  vim.api.nvim_buf_set_lines(0, 0, -1, true, text)
  vim.cmd([[setlocal buftype=nofile nomodifiable | syntax match Title /^# .*/ | 3]])
  vim.keymap.set("n", "<CR>", function()
    local heading = vim.fn.getline(vim.fn.search("^# ", "bcnW"))
    vim.cmd("silent! only | belowright split " .. (heading:match(": (%S+)$") or "app.log"))
  end, { buffer = true })
end

local function print_lines(label, lines)
  for row, line in ipairs(lines) do
    io.write(("  %-7s|%s\n"):format(row == 1 and label or "", line))
  end
end

local function play()
  for _, job in ipairs(JOBS) do
    vim.cmd("silent only | silent edit " .. job[2])
    io.write(job[1], "\n")
    print_lines("before", vim.fn.getline(1, "$"))
    for index = 3, #job do
      local before = vim.fn.getline(1, "$")
      vim.cmd("silent normal " .. vim.keycode(job[index][1]))
      io.write("  ", job[index][1], "\n")
      print_lines("after", vim.fn.getline(1, "$"))
      assert(not vim.deep_equal(vim.fn.getline(1, "$"), before), "nothing changed")
    end
    io.write("\n")
  end
  io.write("From a shell\n  ", SCRIPT, "\n")
  local neovim = [[nvim() { "$NEOVIM" --clean --cmd 'let &rtp = $PLUGIN .. "," .. &rtp' "$@"; }; ]]
  local shell = vim
    .system({ "sh", "-c", neovim .. SCRIPT }, { env = { NEOVIM = vim.v.progpath, PLUGIN = root } })
    :wait()
  assert(shell.code == 0, shell.stderr)
  print_lines("after", vim.fn.readfile("app.log"))
end

if #vim.api.nvim_list_uis() > 0 then
  show_guide()
else
  play()
end
