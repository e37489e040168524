---`make protocol` generates this file; change the Rust types.

---@class whittle.Action
---@field kind whittle.ActionKind
---@field desc string What it does, for `:map` and for plugins that list keys.
---@field modes string Those of `:map`, in which its `<Plug>` mapping exists.
---@field direction whittle.Direction
---@field key? string What `keys = true` maps.
---@field key_modes? string The modes in which a key is mapped unless the user names them, if not all.
---@field twin? string The built-in key that does the same on text without subwords, and stands in for the engine.
---@field is_inclusive boolean The twin takes the character that it ends on.
---@field insert_twin? string
---@field cmdline_twin? string

---@alias whittle.ActionKind "motion"|"till"|"object"|"selection"|"deletion"|"edit"|"find"|"everywhere"

---What the editor says of rows that may go through a file. Without a `path`, none may.
---@class whittle.Anchors
---@field rows? integer[] In order.
---@field path? string What the names of temporary files start with.

---The `blanks` table of the configuration, with what the buffer says of its own.
---@class whittle.Blanks
---@field most? integer How many blank lines in a row may stay.
---@field unicode? boolean
---@field are_kept? boolean It is binary, or its EditorConfig keeps trailing blanks.
---@field continue_paragraphs? boolean 'formatoptions' has `w`, so a trailing blank says that the paragraph goes on.
---@field spared_row? integer The cursor's, in Insert mode.

---All of a buffer that a command may depend on, but for its text.
---@class whittle.Buffer
---@field number? integer
---@field name? string The path of its file from the current directory.
---@field rows? integer
---@field bytes? integer
---@field is_locked? boolean 'modifiable' is off.
---@field is_modified? boolean
---@field lacks_final_newline? boolean Saving it puts no line break after its last line.
---@field cursor? whittle.Pos
---@field cursor_rows? [integer, integer] The cursor's row and the next, or those of the closed fold around it.
---@field top_row? integer
---@field patterns? whittle.Settings
---@field words? whittle.Words
---@field blanks? whittle.Blanks

---@alias whittle.Call "none"|"take"|"reveal"|"operate"

---@class whittle.Changes
---@field since integer The stamp at which `changes` begin; 0 if they are not known.
---@field stamp integer
---@field changes [integer, integer, integer][]

---@class whittle.ChosenGroup
---@field keys string[]
---@field text string

---@class whittle.CommandReply
---@field edit? whittle.Editing Of the current buffer.
---@field side_effect? whittle.SideEffect
---@field files whittle.FileReply[] With `files=`.
---@field renames whittle.Rename[] With `paths=yes`. They come after the edits.
---@field page? whittle.PageUpdate For a request about a page.
---@field groups? whittle.TallyGroup[] For `execute("tally")`.
---@field registers whittle.Register[]
---@field report whittle.Report
---@field memory whittle.Memory
---@field notes string[] For `:verbose`.
---@field rest? string The Ex command after a `|`.

---@class whittle.CommandRequest
---@field line? string What follows `:Whittle`.
---@field range? [integer, integer] The first row and the one after the last, if a range was given.
---@field buffer? whittle.Buffer The current one.
---@field recipes? [string, string[]][]
---@field gdefault? boolean
---@field wrapscan? boolean
---@field verbose? boolean
---@field previous_sub? whittle.Previous
---@field previous_find? string The command line of the last `find`.
---@field given? whittle.Given Only if the lines are short.
---@field may_join_global? boolean It runs under `:global`, whose report may count what a real `:s` changes.

---@class whittle.CompletionRequest
---@field line? string What stands between `:Whittle` and the cursor.
---@field recipes? string[]
---@field directory? string

---What the user says at a prompt.
---@alias whittle.Consent "yes"|"no"|"all"|"last"|"quit"

---Where the cursor is after an edit.
---@alias whittle.CursorAfter whittle.CursorAfter.stay|whittle.CursorAfter.follow|whittle.CursorAfter.substituted

---Where it is, which may be at the last prompt.
---@class whittle.CursorAfter.stay
---@field kind "stay"

---With its text, which the view follows too.
---@class whittle.CursorAfter.follow
---@field kind "follow"
---@field pos whittle.Pos
---@field top_row integer

---As after `:s`, which began on `first_row`.
---@class whittle.CursorAfter.substituted
---@field kind "substituted"
---@field first_row integer
---@field row integer
---@field keeps_line_end boolean A bare `:s` stays at the line's end after `$`.

---@alias whittle.Digits "join"|"split"

---@alias whittle.Direction "forward"|"backward"

---@class whittle.Dump
---@field is_written boolean
---@field bytes integer

---@class whittle.Editing
---@field script whittle.Script
---@field cursor whittle.CursorAfter
---@field marked? [integer, integer] The rows for `'[` and `']`.
---@field has_asked boolean The script goes on from replacements that were made at prompts.

---@alias whittle.Effect whittle.Effect.move|whittle.Effect.fail|whittle.Effect.visual|whittle.Effect.select|whittle.Effect.deselect|whittle.Effect.type|whittle.Effect.edit

---Under an operator, this is its motion.
---@class whittle.Effect.move
---@field kind "move"
---@field cursor whittle.Pos

---It fails, as a motion may, after moving the cursor.
---@class whittle.Effect.fail
---@field kind "fail"
---@field cursor whittle.Pos
---@field anchor? whittle.Pos Where the other end of the Visual selection has gone.

---Under an operator, this is its text, read with 'selection' inclusive unless it is a block.
---@class whittle.Effect.visual
---@field kind "visual"
---@field anchor whittle.Pos
---@field cursor whittle.Pos
---@field shape whittle.Shape

---@class whittle.Effect.select
---@field kind "select"
---@field anchor whittle.Pos
---@field cursor whittle.Pos
---@field is_leftward boolean

---The selection has shrunk to nothing.
---@class whittle.Effect.deselect
---@field kind "deselect"
---@field cursor whittle.Pos

---Keys, in Vim's notation, for Insert mode or the command line.
---@class whittle.Effect.type
---@field kind "type"
---@field keys string

---@class whittle.Effect.edit
---@field kind "edit"
---@field script whittle.Script
---@field cursor whittle.Pos

---An entry of the quickfix list.
---@class whittle.Entry
---@field row integer
---@field text string
---@field fingerprint? string Of the file when Whittle listed it, unless Neovim has seen every change since and moved the entry along.

---@class whittle.Exported
---@field target whittle.Target
---@field spans [whittle.Pos, whittle.Pos, string][] In order, each with its start and its end. The text is that of a match's line, or the new one of an edit.

---What is to be done in one file of several.
---@class whittle.FileReply
---@field target whittle.Target
---@field edit? whittle.Editing
---@field places whittle.Pos[] For the quickfix list: where lines are once the edit is made.
---@field texts string[] The text of each of those lines, if they are only listed.
---@field fingerprint? string Of the text that was listed, if no buffer will keep the entries on their lines.

---@alias whittle.Flavor "vim"|"rust"

---The lines of the range or of the cursor, and where extmarks start and end on them and the next.
---@class whittle.Given
---@field lines string
---@field extmarks whittle.Pos[]

---The answer to [`Question::Highlighting`]: what the editor could tell of this buffer.
---@class whittle.Highlighting
---@field filetype? string
---@field extension? string That of the file's name, without the dot.
---@field has_shebang? boolean
---@field bytes? integer
---@field has_parser? boolean
---@field shows_parser? boolean The parser highlights the buffer, so asking it costs little.
---@field has_syntax? boolean
---@field shows_syntax? boolean The syntax highlights the buffer, so that it can be asked during a key press.

---@class whittle.KeyReply
---@field effect whittle.Effect
---@field press whittle.Press
---@field is_builtin boolean The action's twin does the same here, so it is typed in place of `press`.
---@field stops? whittle.Stops

---@class whittle.KeyRequest
---@field action? string
---@field count? integer 0 if none was given.
---@field mode? whittle.Mode
---@field cursor? whittle.Pos
---@field rows? integer
---@field pages? whittle.Page[]
---@field words? whittle.Words
---@field patterns? whittle.Settings
---@field selection? whittle.Selection
---@field virtualedit? string
---@field cpoptions? string
---@field foldopen? string
---@field is_from_insert? boolean Normal mode is that of CTRL-O in Insert mode.
---@field wants_stops? boolean
---@field anchor? whittle.Pos The other end of the Visual selection.
---@field anchor_offset? integer How many cells of virtual space the anchor is past its character.
---@field cursor_offset? integer The same for the cursor of a Visual selection.
---@field shape? whittle.Shape Of the Visual selection, or forced on the operator.
---@field is_leftward? boolean A selection of one character was made leftward.
---@field operator? string
---@field text? string The character for `till`, or the text for `one-space`.
---@field unicode_blanks? boolean For `one-space`, every kind of space is a blank.
---@field selected? [whittle.Pos, string][] For an edit of a Visual selection: its text on each line, with where that starts.
---@field shiftwidth? integer
---@field tabstops? integer[] The widths of the tab stops; the last repeats.
---@field is_replacing? boolean Insert mode is Replace mode.
---@field smarttab? boolean
---@field delcombine? boolean
---@field prompt_end? whittle.Pos In a prompt buffer, where the text after the prompt starts.

---The row in the source of each line of a view.
---@class whittle.LineNumbers
---@field kept integer So many stay as they were, and the others follow.
---@field packed string In four bytes each, with the lowest first.

---@class whittle.Listed
---@field target whittle.Target
---@field entries? whittle.Entry[] For a file of the quickfix list.

---What the preview window shows.
---@class whittle.Listing
---@field lines string[]
---@field spans whittle.Span[]

---What the editor keeps for later commands.
---@class whittle.Memory
---@field search? string
---@field tilde? string What `~` is to be for the built-in `:s`.
---@field sub? whittle.Previous
---@field find? string The command line, for `find-next`.

---@alias whittle.Mode "normal"|"visual"|"operator"|"insert"|"cmdline"

---@class whittle.Page
---@field row integer
---@field index integer
---@field text string The page with [`CONTEXT_BYTES`] on each side.
---@field line_len integer
---@field fold? [integer, integer] The first and last row of the closed fold around the line.

---@alias whittle.PageAction "open"|"filter"|"undo"|"redo"|"visit"|"leave_out"|"leave_out_match"|"next_file"|"previous_file"|"next_change"|"previous_change"|"apply"|"patch"|"groups"

---@class whittle.PageContent
---@field rows? [integer, integer] The lines replace these rows: the first, and the one after the last. Without them they replace all.
---@field lines string[]
---@field path? string If set, the lines are in this file instead.
---@field numbers? whittle.LineNumbers
---@field highlighted? [integer, integer][] The runs of rows that the highlights are for, if not all.
---@field highlights string All highlights, in the order of their rows. Each is a row, a first column, an end column and an index into `groups`, in four bytes each with the lowest first. The shim would take far longer to decode a list.
---@field groups string[]
---@field sections whittle.Section[]
---@field title string What stays in view above the page.
---@field label string What follows it, outside any section. If it does not fit, its start is cut.

---@alias whittle.PageKind "view"|"tally"

---@class whittle.PageRequest
---@field id integer The shim chooses it when it opens the page.
---@field action whittle.PageAction
---@field cursor whittle.Pos The page's cursor.
---@field rows [integer, integer] The rows of the page that the action is for: the first, and the one after the last.
---@field count integer
---@field directory string
---@field command whittle.CommandRequest With the line that opens the page, or that was typed in it.
---@field spare_path? string Where the engine may write many lines. The shim removes the file.
---@field view? whittle.ViewRequest Only for a view. `command` then describes its source.

---@class whittle.PageUpdate
---@field content? whittle.PageContent Not if only the cursor moves.
---@field cursor? whittle.Pos

---A place in a buffer. Both count from 0, the column in bytes.
---@alias whittle.Pos [integer, integer]

---Keys in Vim's notation, around a call of the shim's.
---@class whittle.Press
---@field before string
---@field call whittle.Call
---@field after string

---@class whittle.Preview
---@field script whittle.Script
---@field spans whittle.Span[] What to mark after the steps.
---@field cursor_row? integer Where the window is to go, if it has nothing to show.
---@field listing whittle.Listing

---@class whittle.PreviewRequest
---@field command whittle.CommandRequest
---@field window whittle.Window

---What one `sub` leaves for the next.
---@class whittle.Previous
---@field typed string From the first delimiter to the end of the replacement, as typed.
---@field pattern string Its pattern, also if that was left empty.
---@field replacement string What `~` stands for.
---@field flags string The flags that were in effect, as they are typed without 'gdefault'.
---@field refinement whittle.Refinement

---@alias whittle.Punctuation "stop"|"skip"

---@alias whittle.Question whittle.Question.pages|whittle.Question.lines|whittle.Question.temporary_path|whittle.Question.slice|whittle.Question.dump|whittle.Question.changes|whittle.Question.characters|whittle.Question.places|whittle.Question.width|whittle.Question.columns|whittle.Question.exempt_search|whittle.Question.tilde|whittle.Question.evaluate|whittle.Question.confirm|whittle.Question.highlighting|whittle.Question.captures|whittle.Question.syntax|whittle.Question.saved|whittle.Question.next_command|whittle.Question.files|whittle.Question.enter|whittle.Question.reenter|whittle.Question.changeable|whittle.Question.extmarks|whittle.Question.lockable_folds|whittle.Question.anchors

---Up to `count` pages, from the one that holds `pos` on.
---@class whittle.Question.pages
---@field name "pages"
---@field pos whittle.Pos
---@field count integer
---@field backward boolean

---The lines of some runs of rows, joined by line breaks.
---@class whittle.Question.lines
---@field name "lines"
---@field runs [integer, integer][]

---A name for a temporary file, if there is a place for one.
---@class whittle.Question.temporary_path
---@field name "temporary_path"

---Overwrites the start of a file with about `bytes` of the rows, as Neovim keeps them in memory: each
---line ends with a NUL, and has `\n` for a NUL of the text.
---@class whittle.Question.slice
---@field name "slice"
---@field first integer
---@field end integer
---@field bytes integer
---@field path string

---Has `:write` put the rows into a file.
---@class whittle.Question.dump
---@field name "dump"
---@field first integer
---@field end integer
---@field path string

---What has changed since the engine's copy of the buffer was made; tracking starts anew.
---@class whittle.Question.changes
---@field name "changes"

---For each code point, 1 or 0 as it matches the atom of a pattern, or else its `charclass()`.
---@class whittle.Question.characters
---@field name "characters"
---@field first integer
---@field end integer
---@field atom? string

---The cursor, these marks, the Visual area if it is wanted, and what decides screen columns.
---@class whittle.Question.places
---@field name "places"
---@field marks string[]
---@field visual boolean
---@field columns boolean

---How many screen cells a character takes.
---@class whittle.Question.width
---@field name "width"
---@field text string

---How many screen cells lie before each of the first `cols` bytes of a row.
---@class whittle.Question.columns
---@field name "columns"
---@field row integer
---@field cols integer

---Whether the last search finds this text as `n` would repeat it, but not as if typed anew.
---@class whittle.Question.exempt_search
---@field name "exempt_search"
---@field text string

---What `~` stands for in the built-in `:s`; nothing if it has had no replacement.
---@class whittle.Question.tilde
---@field name "tilde"

---What `substitute()` makes of the subject with this `\=` expression, with the cursor at `pos`.
---@class whittle.Question.evaluate
---@field name "evaluate"
---@field expression string
---@field pos whittle.Pos
---@field subject string
---@field pattern string

---Asks the user about a replacement, and makes it if they agree.
---@class whittle.Question.confirm
---@field name "confirm"
---@field start whittle.Pos
---@field end whittle.Pos
---@field text string
---@field script whittle.Script
---@field last_row integer

---The buffer's filetype, and whether it has a parser or syntax.
---@class whittle.Question.highlighting
---@field name "highlighting"

---What the buffer's parser captures as comments, strings and interpolations on the rows.
---@class whittle.Question.captures
---@field name "captures"
---@field first integer
---@field end integer

---For each place its syntax items from the outermost on, with blanks between; `?` if not known.
---@class whittle.Question.syntax
---@field name "syntax"
---@field places whittle.Pos[]
---@field from? integer The syntax is to read every row from this one on, instead of looking back from each place.

---The buffer's file on disk, in UTF-8.
---@class whittle.Question.saved
---@field name "saved"

---Says what follows `|`. Under `:silent!` that runs even if a later answer fails.
---@class whittle.Question.next_command
---@field name "next_command"
---@field text string

---The current directory, the loaded buffers, and the files of these lists.
---@class whittle.Question.files
---@field name "files"
---@field lists string[]

---The state of this file's buffer, which is loaded if need be. Later questions are about it.
---@class whittle.Question.enter
---@field name "enter"
---@field target whittle.Target
---@field shows boolean Prompts follow, so the user must see it.
---@field percent integer How many of the files come before it.

---Later questions are about this buffer again.
---@class whittle.Question.reenter
---@field name "reenter"
---@field target whittle.Target

---Fails if one of these buffers cannot be changed and changed back.
---@class whittle.Question.changeable
---@field name "changeable"
---@field targets whittle.Target[]

---Where extmarks start and end in the rows.
---@class whittle.Question.extmarks
---@field name "extmarks"
---@field first integer
---@field end integer

---Whether there are folds, and a rewrite could leave them alone.
---@class whittle.Question.lockable_folds
---@field name "lockable_folds"

---The rows that hold anything else that must follow its line.
---@class whittle.Question.anchors
---@field name "anchors"
---@field ignores_folds boolean The rows would be rewritten, so that folds have nothing to follow.

---What the options `in=` and `skip=` say.
---@class whittle.Refinement
---@field regions? whittle.Region[] Where a match may lie; anywhere if there are none, and it is not `in_prose`.
---@field in_prose? boolean It may lie in text that is written for people.
---@field in_selection? boolean It must lie in the last Visual area too.
---@field skip? string

---@alias whittle.Region "comment"|"string"|"code"

---@class whittle.Register
---@field name string
---@field lines string[]
---@field is_removed boolean The text was deleted, not copied.

---One step in moving files and folders. The paths are absolute.
---@class whittle.Rename
---@field from string
---@field to string
---@field may_be_missing boolean Only a buffer had this name when the step was planned.

---What the user is told.
---@class whittle.Report
---@field tally whittle.Tally
---@field message? string
---@field print? string The flags with which to print the cursor line.
---@field failure? string An error after which the rest still counts: the search is set, and `:silent!` goes on.

---The answer to [`Question::Saved`].
---@class whittle.Saved
---@field readings string[] Its text in each encoding that it may have: 'fileencoding' may have been set since it was read. One empty text if there is no file.

---The steps of one edit, with what the shim must know of them as a whole.
---@class whittle.Script
---@field steps whittle.Step[]
---@field first integer No step touches a row before this one, or from `end` on.
---@field end integer
---@field rewrites_lines boolean It does more than delete lines.
---@field leaves_diff_mode boolean Diff mode would compare the buffers too often.
---@field suits_line_undo boolean The step that is taken last stays within one line, so `U` can go back on it.

---Rows that are a fold, and whose label is shown while the cursor is in them.
---@class whittle.Section
---@field first integer
---@field end integer
---@field label string

---The option 'selection'.
---@alias whittle.Selection "inclusive"|"exclusive"|"old"

---Everything outside a pattern that decides what it matches.
---@class whittle.Settings
---@field regex? whittle.Flavor
---@field magic? boolean
---@field ignorecase? boolean
---@field smartcase? boolean
---@field regexpengine? integer
---@field literal_collections? boolean 'cpoptions' has `l`.
---@field tables? whittle.Tables
---@field last_search? string
---@field previous_replacement? string
---@field filetype? string

---The kind of a Visual selection or of a forced motion, as the key that asks for it.
---@alias whittle.Shape "v"|"V"|"\22"

---How a preview shows edits.
---@alias whittle.Shown "Replacement"|"Removal"|"Match"

---What only the editor can do.
---@alias whittle.SideEffect whittle.SideEffect.jump|whittle.SideEffect.substitute|whittle.SideEffect.list|whittle.SideEffect.review|whittle.SideEffect.page|whittle.SideEffect.view_group|whittle.SideEffect.visit|whittle.SideEffect.write|whittle.SideEffect.act

---Go to a line, as a search does.
---@class whittle.SideEffect.jump
---@field kind "jump"
---@field row integer
---@field has_wrapped boolean

---A real `:s` with these arguments.
---@class whittle.SideEffect.substitute
---@field kind "substitute"
---@field first integer
---@field end integer
---@field arguments string
---@field is_reusable boolean They serve for other short lines too, until the last search or `sub` changes.

---Fill the location list and open it.
---@class whittle.SideEffect.list
---@field kind "list"
---@field title string
---@field entries [integer, string][]

---Open a review of the command.
---@class whittle.SideEffect.review
---@field kind "review"
---@field is_across boolean

---Open the page that the command is for.
---@class whittle.SideEffect.page
---@field kind "page"
---@field page whittle.PageKind
---@field rows? [integer, integer] The first row and the one after the last, unless it is for all.

---Open a view of the lines that a row of a tally stands for.
---@class whittle.SideEffect.view_group
---@field kind "view_group"
---@field keys string[]
---@field text string

---Show this place in a window other than the page's.
---@class whittle.SideEffect.visit
---@field kind "visit"
---@field target whittle.Target
---@field pos whittle.Pos

---Write this to the file that the user has named.
---@class whittle.SideEffect.write
---@field kind "write"
---@field bytes string

---Do what a key does.
---@class whittle.SideEffect.act
---@field kind "act"
---@field name string
---@field count integer

---The answer to [`Question::Slice`]: how much has been written. No rows if that cannot be done.
---@class whittle.Slice
---@field rows integer
---@field bytes integer

---@class whittle.SourceChange
---@field same_above integer So many rows at its start and at its end are as they were.
---@field same_below integer
---@field reloaded_from? string Its file, if it has been read from there and not changed since.
---@field has_crlf boolean

---@class whittle.Span
---@field start whittle.Pos
---@field end whittle.Pos
---@field shown_as whittle.Shown

---Steps come in the order of the text and are taken from the last to the first, so that each
---finds its rows where they were.
---@alias whittle.Step whittle.Step.splice|whittle.Step.set|whittle.Step.insert|whittle.Step.delete|whittle.Step.join|whittle.Step.rewrite|whittle.Step.swap

---Replaces a span, and moves extmarks with their text.
---@class whittle.Step.splice
---@field kind "splice"
---@field start whittle.Pos
---@field end whittle.Pos
---@field lines string[]

---Rewrites lines that have no extmarks. A NUL is `\n` here and in `Insert`, as Vim wants it.
---@class whittle.Step.set
---@field kind "set"
---@field rows integer[]
---@field lines string Each is ended by a NUL. The shim would take far longer to decode a list.

---@class whittle.Step.insert
---@field kind "insert"
---@field first integer
---@field lines string[]

---@class whittle.Step.delete
---@field kind "delete"
---@field bounds integer[] For each run of rows in order, its first one and the one after its last.

---Deletes rows whose text has gone into the row above.
---@class whittle.Step.join
---@field kind "join"
---@field first integer
---@field end integer

---Replaces rows that nothing but folds is tied to with the lines of a file, one for one. It is
---slower than a swap, but undo takes it for a change within lines too.
---@class whittle.Step.rewrite
---@field kind "rewrite"
---@field first integer
---@field end integer
---@field path string

---Replaces rows that nothing is tied to with the `rows` lines of a file. An empty line comes
---before them, since `:read` would drop a byte order mark from the first.
---@class whittle.Step.swap
---@field kind "swap"
---@field first integer
---@field end integer
---@field path string
---@field rows integer
---@field new_first integer Where the new rows start once all steps are taken.
---@field resized string As msgpack, four numbers for each hunk that adds or removes rows: where it starts and how many rows it has, before and after. They count from `first` and from `new_first`.

---Places in the order in which a motion comes to them, if it meets no closed fold. From one of them,
---or from anywhere before the next, it goes to the next.
---@class whittle.Stops
---@field rows integer[]
---@field cols integer[]
---@field are_builtin boolean[] Whether the action's twin goes there too.

---Asks what `tidy` would remove from some runs of rows.
---@class whittle.SurplusRequest
---@field buffer whittle.Buffer
---@field runs [integer, integer][]

---For each character below 256, a byte with a bit for each [`Table`] that holds it.
---@alias whittle.Tables string

---@class whittle.Tally
---@field matches integer
---@field lines integer

---@class whittle.TallyGroup
---@field text string
---@field count integer
---@field rows integer[] From 1.
---@field files? string[] With `files=`, the file of each of those.

---A file or a buffer.
---@class whittle.Target
---@field path? string Absolute; empty for a buffer without a name.
---@field name? string From the current directory.
---@field buffer? integer If it is loaded.

---@class whittle.ViewRequest
---@field steps whittle.ViewStep[]
---@field is_new boolean The last step has just been typed, so it fails if it finds nothing.
---@field change? whittle.SourceChange Since the last request.
---@field around integer[] Matches are highlighted within `reach` rows of the view from these rows of the source.
---@field reach integer

---@class whittle.ViewStep
---@field id integer
---@field command whittle.CommandRequest A `view`, `keep`, `drop` or `tally`, with the settings that it was typed under.
---@field first integer Its range, in rows of the source as it is now. Without an end it takes in the lines that are appended.
---@field end? integer
---@field group? whittle.ChosenGroup For a `tally`, which of its rows is meant.

---@class whittle.Visual
---@field ends [whittle.Pos, whittle.Pos]
---@field is_linewise boolean
---@field is_exclusive boolean
---@field columns? [[integer, integer], [integer, integer]] For a block: the first and the last screen column of each end, from 1.
---@field is_stretched? boolean `$` has taken the block to the ends of its lines.

---The editor's answer to [`Question::Places`].
---@class whittle.Whereabouts
---@field cursor? whittle.Pos
---@field cursor_column? integer The last screen column of the cursor's character, from 1.
---@field marks? [string, whittle.Pos][] Those that are set in this buffer.
---@field visual? whittle.Visual
---@field tabstops? integer[] The widths of the tab stops; none if a tab shows as `^I`.
---@field wrap_width? integer Lines with more cells than this wrap.
---@field pads_wraps? boolean Whether wrapping adds cells even to ASCII, as 'linebreak' and 'showbreak' do.
---@field padded_rows? integer[] The rows with inline virtual text.

---@class whittle.Window
---@field first integer The rows that it shows.
---@field end integer
---@field listed integer How many lines the preview window has; 0 without one.

---The `words` table of the configuration.
---@class whittle.Words
---@field subwords? boolean
---@field digits? whittle.Digits
---@field separators? string
---@field punctuation? whittle.Punctuation
---@field whole? string[]

---The answer to the question `files`.
---@class whittle.Workspace
---@field directory string
---@field fileencodings string
---@field fileformats string Those that a file may get when it is loaded.
---@field tables whittle.Tables With the global 'iskeyword'.
---@field loaded whittle.Target[]
---@field unsaved whittle.Target[] Those of them that have text but no file yet.
---@field listed whittle.Listed[] What the lists hold.

return {
  VERSION = "0.2.0",
  FAILING_KEY = "<C-k>",
  PAGE_BYTES = 512,
  CONTEXT_BYTES = 256,
  MOST_ROWS_PER_CHANGE = 7000,
}
