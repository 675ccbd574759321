//! The values, trees and order of actions that generated parsers give for valid input.
