PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# Python modules run from the checkout. Everything else is built or copied by the install.
BUILD_INPUTS := pyproject.toml setup.py CMakeLists.txt package.xml scripts/node \
	$(wildcard cmake/* msg/* srv/* action/* config/*.* launch/*.py urdf/*)

# A sourced ROS or another environment's wheels must not mix with those in .venv.
unexport PYTHONPATH AMENT_PREFIX_PATH CMAKE_PREFIX_PATH LD_LIBRARY_PATH _ROS_WHEELS_BOOTSTRAP_COMPLETE

.PHONY: demo test lint install

demo: install
	@$(BIN)/emg-ie demo $(ARGS)

test: install
	scripts/isolated $(BIN)/pytest --numprocesses 3 --dist worksteal $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

install: $(INSTALLED) .venv/kernels

$(INSTALLED): $(BUILD_INPUTS)
	@scripts/check-tools "$(PYTHON)"
	@echo "Installing into .venv. The first time takes a few minutes."
	@test -x $(BIN)/pip || "$(PYTHON)" -m venv .venv
	@$(BIN)/pip install --quiet --editable ".[all,dev]"
	@touch $@

# numba does not notice that a cached kernel calls one in another file that has changed.
.venv/kernels: $(shell grep -rl '^@compiled' emg_ie_ros --include='*.py') | $(INSTALLED)
	@find emg_ie_ros -name '*.nb[ic]' -delete
	@touch $@
