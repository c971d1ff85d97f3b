//! Serves a page that shows a camera live, and retouches a bracket.
