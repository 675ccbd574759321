mod command;
mod corners;
mod cpython;
mod library;
