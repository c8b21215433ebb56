# Builds $(BUILD)/Vdevices. Needs Verilator 5 and a C++ compiler.
BUILD ?= obj_dir
SOURCES = devices.v dvi_tx.v dvi_rx.v $(CURDIR)/main.cpp

$(BUILD)/Vdevices: $(SOURCES)
	verilator --cc --exe --build -O3 -j 2 --Mdir $(BUILD) --top-module devices $(SOURCES)
