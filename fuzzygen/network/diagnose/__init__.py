"""Why a network has no plan, and what would give it one."""
