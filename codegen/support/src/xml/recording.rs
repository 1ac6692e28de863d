//! What the tokens tell the [`Recorder`].

use super::encoder::CodeWatcher;
use super::style::{Recorder, Started, Style};
use super::{Tag, Token, Tokens};

impl Tokens<'_> {
    /// Starts to record the style. It must come before the first token.
    pub fn record_style(&mut self) {
        let decoder = &mut self.xml.get_mut().decoder;
        decoder.watcher = CodeWatcher::new(decoder.charset);
        self.recorder = Some(Box::new(Recorder::new()));
    }

    pub fn take_style(&mut self) -> Option<Style> {
        let mut style = self.recorder.take()?.finish();
        let watcher = self.xml.get_mut().decoder.watcher.take();
        style.codes = watcher.map(CodeWatcher::finish).unwrap_or_default();
        Some(style)
    }

    /// Records the start tag that is the latest token, and returns the memory that the style has gained.
    #[inline(never)]
    pub fn record_start(&mut self, tag: &Tag<'_>, started: Started) -> usize {
        let line_end = self.line_end();
        let Some(recorder) = &mut self.recorder else { return 0 };
        // A failure comes up again with the next token.
        let ahead = if tag.is_empty {
            &[]
        } else {
            self.xml.get_mut().peek("<![".len()).unwrap_or_default()
        };
        recorder.start(tag, started, ahead, line_end);
        recorder.take_cost()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn record_end(&mut self) {
        let line_end = self.line_end();
        if let Some(recorder) = &mut self.recorder {
            recorder.end(self.xml.get_ref().latest_bytes(), line_end);
        }
    }

    /// Records a token that is not a tag.
    #[inline]
    pub(super) fn record(&mut self, token: &Token<'_>) {
        let line_end = self.line_end();
        let Some(recorder) = &mut self.recorder else { return };
        let input = self.xml.get_ref();
        match token {
            Token::Text(text) => recorder.text(input.latest_token(), text),
            _ => recorder.aside(input.latest_token(), line_end),
        }
    }
}
