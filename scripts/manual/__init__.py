"""What the manual needs besides its pages: its pictures, and a hook for MkDocs."""
