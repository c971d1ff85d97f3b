device: LFE5UM5G-85F-8BG554I
memtype: DDR3
sdram_module: MT41K256M16
sdram_module_nb: 2
sdram_rank_nb: 1
sdram_phy: ECP5DDRPHY
input_clk_freq: 100e6
sys_clk_freq: 75e6
init_clk_freq: 25e6
# Its own processor runs its own firmware, which initialises, levels and tests the memory.
cpu: vexriscv
cpu_variant: minimal
uart: fifo
user_ports:
  camera:
    type: native
