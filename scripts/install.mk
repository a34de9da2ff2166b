# make install, uninstall, dist and deb.

PREFIX ?= /usr/local
PLAIN_NAMES ?= yes
VERSION = $(shell sed -n 's/.*LITHOPIPE_VERSION "\(.*\)"/\1/p' libshared/base/version.h)
DISTRIBUTED = .ci .clang-format .clang-tidy .gitignore LICENSE Makefile README.md debian docs libshared \
	man pipelines samples scripts tests tools $(wildcard ruff.toml .shellcheckrc .editorconfig)

.PHONY: install uninstall dist deb

install: all
	@scripts/install.sh install $(BUILD) '$(DESTDIR)$(PREFIX)' $(PLAIN_NAMES)
	@echo "Installed in $(DESTDIR)$(PREFIX). 'lithopipe' lists the tools."

uninstall:
	@scripts/install.sh uninstall $(BUILD) '$(DESTDIR)$(PREFIX)' yes

dist:
	@mkdir -p $(BUILD)
	@tar --create --gzip --file $(BUILD)/lithopipe-$(VERSION).tar.gz --sort=name --owner=0 --group=0 \
		--exclude=__pycache__ --exclude='pipelines/examples/*/out' \
		--transform 'flags=r;s,^,lithopipe-$(VERSION)/,' $(DISTRIBUTED)
	@echo $(BUILD)/lithopipe-$(VERSION).tar.gz

# From the tarball, so that the checkout stays clean.
deb: dist
	@scripts/packages.sh build deb
	rm -rf $(BUILD)/deb && mkdir $(BUILD)/deb
	tar -xf $(BUILD)/lithopipe-$(VERSION).tar.gz -C $(BUILD)/deb
	cd $(BUILD)/deb/lithopipe-$(VERSION) && env -u MAKEFLAGS -u BUILD dpkg-buildpackage --build=binary --no-sign
	mv $(BUILD)/deb/lithopipe_*.deb $(BUILD)/
