"""Slides for those without the app: as a PDF, or as one HTML file."""

from ._talk import TALK_SUFFIXES, TalkOutcome, check_talk_path, write_talk

__all__ = ["TALK_SUFFIXES", "TalkOutcome", "check_talk_path", "write_talk"]
