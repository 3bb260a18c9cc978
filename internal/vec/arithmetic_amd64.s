#include "textflag.h"
#include "loop_amd64.h"

TEXT ·fillAVX2(SB), NOSPLIT, $0-20
	MOVQ         dst+0(FP), DI
	MOVQ         n+8(FP), CX
	VBROADCASTSS value+16(FP), Y0
	XORQ         AX, AX

loop:
	VMOVUPS Y0, AT(DI)
	NEXT(loop)

TEXT ·affineAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS scale+24(FP), Y1
	VBROADCASTSS offset+28(FP), Y2
	XORQ         AX, AX

loop:
	VMULPS  AT(SI), Y1, Y0
	VADDPS  Y2, Y0, Y0
	VMOVUPS Y0, AT(DI)
	NEXT(loop)

TEXT ·clampAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSS low+24(FP), Y1
	VBROADCASTSS high+28(FP), Y2
	XORQ         AX, AX

loop:
	VMAXPS  AT(SI), Y1, Y0
	VMINPS  Y2, Y0, Y0
	VMOVUPS Y0, AT(DI)
	NEXT(loop)

TEXT ·addScaledAVX2(SB), NOSPLIT, $0-36
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         y+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSS scale+32(FP), Y1
	XORQ         AX, AX

loop:
	VMULPS  AT(DX), Y1, Y0
	VADDPS  AT(SI), Y0, Y0
	VMOVUPS Y0, AT(DI)
	NEXT(loop)

TEXT ·mulAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), DX
	MOVQ n+24(FP), CX
	XORQ AX, AX

loop:
	VMOVUPS AT(SI), Y0
	VMULPS  AT(DX), Y0, Y0
	VMOVUPS Y0, AT(DI)
	NEXT(loop)

TEXT ·hypotAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), DX
	MOVQ n+24(FP), CX
	XORQ AX, AX

loop:
	VMOVUPS AT(SI), Y0
	VMOVUPS AT(DX), Y1
	VMULPS  Y0, Y0, Y0
	VMULPS  Y1, Y1, Y1
	VADDPS  Y1, Y0, Y0
	VSQRTPS Y0, Y0
	VMOVUPS Y0, AT(DI)
	NEXT(loop)

TEXT ·selectAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), DX
	MOVQ then+24(FP), R8
	MOVQ otherwise+32(FP), R9
	MOVQ n+40(FP), CX
	XORQ AX, AX

loop:
	VMOVUPS   AT(SI), Y0
	VCMPPS    AT_MOST, AT(DX), Y0, Y0
	VMOVUPS   AT(R9), Y1
	VBLENDVPS Y0, AT(R8), Y1, Y1
	VMOVUPS   Y1, AT(DI)
	NEXT(loop)

TEXT ·prefetchAMD64(SB), NOSPLIT, $0-24
	MOVQ memory_base+0(FP), AX
	MOVQ memory_len+8(FP), CX
	ADDQ AX, CX

loop:
	PREFETCHT1 (AX)
	ADDQ       $64, AX
	CMPQ       AX, CX
	JCS        loop
	RET
