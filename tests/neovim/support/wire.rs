//! Watches the messages between Neovim and the engine, for what no user can see or time.

use super::Editor;

impl Editor {
    /// `Requests` counts the requests with one of these methods.
    pub fn count_requests(&mut self, methods: &[&str]) -> &mut Self {
        let code = "local methods, request = { ... }, vim.rpcrequest
            Requests = 0
            vim.rpcrequest = function(channel, method, ...)
                Requests = Requests + (vim.list_contains(methods, method) and 1 or 0)
                return request(channel, method, ...)
            end";
        self.lua_with(code, methods.iter().map(|&method| method.into()).collect());
        self
    }

    /// Runs Lua each time before an answer to the engine's `question` is sent. It may change `answer`.
    pub fn before_each_answer(&mut self, question: &str, code: &str) -> &mut Self {
        self.run(&format!(
            "local request, asked = vim.rpcrequest, nil
            vim.rpcrequest = function(channel, method, id, answer)
                if method == 'answer' and asked == '{question}' then
                    {code}
                end
                local reply = request(channel, method, id, answer)
                if method ~= 'part' then
                    asked = type(reply) == 'table' and reply[1] == 'ask' and vim.mpack.decode(reply[2]).name
                end
                return reply
            end"
        ))
    }

    /// The same, once. The test fails if the question has not come by the next `expect_answered`.
    pub fn before_answer(&mut self, question: &str, code: &str) -> &mut Self {
        self.run(&format!("Awaited = '{question}'"))
            .before_each_answer(question, &format!("if Awaited == asked then Awaited = nil {code} end"))
    }

    #[track_caller]
    pub fn expect_answered(&mut self) -> &mut Self {
        assert_eq!(self.lua("Awaited"), "nil", "the engine has not asked this");
        self
    }
}
