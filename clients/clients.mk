# The web page inside realgeod, and the tests and checks of the clients.

# KaTeX's distribution folder: Debian's libjs-katex, or dist/ of its npm package.
KATEX ?= /usr/share/javascript/katex
WEB_FILES := $(wildcard $(addprefix clients/web/*.,html js css svg) clients/examples/*.txt) \
	$(KATEX)/katex.min.js $(KATEX)/katex.min.css $(wildcard $(KATEX)/fonts/*.woff2)

SERVER_EXTRA_OBJECTS += $(BUILD)/clients/web/assets.o $(BUILD)/clients/web/embedded.o
# libcurl is loaded by the commands that need it: its thirty libraries would slow every start of realgeo.
CLI_LIBRARIES += -ldl

$(BUILD)/clients/web/embedded.o: clients/web/embed.sh clients/web/assets.h $(WEB_FILES)
	@mkdir -p $(@D)
	sh clients/web/embed.sh $(WEB_FILES) >$(@:.o=.c)
	$(CC) $(LANGUAGE) -c -o $@ $(@:.o=.c)

$(KATEX)/katex.min.js:
	$(error KaTeX is not in $(KATEX): install libjs-katex, or set KATEX to its folder)
