* format = "ptgospa-mps/1"
* version = "0.1.0"
* instance = "gap"
* method = "exact"
* formulation = "reduced"
* c = 10.0
* p = 1.0
* gamma = 8.0
* scale = 0.0014
* The metric is (max(optimum, 0) * scale) ** (1 / p).
NAME        
ROWS
 N  Obj     
 L  r0      
 L  r1      
 L  r2      
 L  r3      
 L  r4      
 L  r5      
 L  r6      
 L  r7      
 L  r8      
 L  r9      
 L  r10     
 L  r11     
 L  r12     
 L  r13     
 L  r14     
 L  r15     
 L  r16     
 L  r17     
 L  r18     
 L  r19     
 L  r20     
 L  r21     
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    c0        Obj       -4285.7142857142853
    c0        r0        -1
    c0        r8        1
    c1        Obj       -2857.1428571428573
    c1        r0        1
    c1        r9        1
    c1        r10       1
    c1        r11       1
    c2        Obj       2857.1428571428573
    c2        r1        -1
    c2        r8        1
    c2        r15       1
    c3        Obj       -7142.8571428571431
    c3        r1        1
    c3        r2        -1
    c3        r9        1
    c3        r16       1
    c4        Obj       -2857.1428571428573
    c4        r2        1
    c4        r10       1
    c4        r11       1
    c4        r17       1
    c4        r18       1
    c5        Obj       2857.1428571428573
    c5        r3        -1
    c5        r8        1
    c5        r9        1
    c5        r19       1
    c6        Obj       -7142.8571428571431
    c6        r3        1
    c6        r4        -1
    c6        r10       1
    c6        r20       1
    c7        Obj       -2857.1428571428573
    c7        r4        1
    c7        r11       1
    c7        r21       1
    c8        Obj       2857.1428571428573
    c8        r5        -1
    c8        r12       1
    c8        r13       1
    c8        r15       1
    c8        r16       1
    c8        r17       1
    c9        Obj       -10000
    c9        r5        1
    c9        r14       1
    c9        r18       1
    c10       Obj       2857.1428571428573
    c10       r6        -1
    c10       r12       1
    c10       r19       1
    c11       Obj       -7142.8571428571431
    c11       r6        1
    c11       r7        -1
    c11       r13       1
    c11       r20       1
    c12       Obj       -2857.1428571428573
    c12       r7        1
    c12       r14       1
    c12       r21       1
    MARK0001  'MARKER'                 'INTEND'
    c13       Obj       5714.2857142857147
    c13       r0        -1
    c14       Obj       5714.2857142857147
    c14       r1        -1
    c15       Obj       5714.2857142857147
    c15       r2        -1
    c16       Obj       5714.2857142857147
    c16       r3        -1
    c17       Obj       5714.2857142857147
    c17       r4        -1
    c18       Obj       5714.2857142857147
    c18       r5        -1
    c19       Obj       5714.2857142857147
    c19       r6        -1
    c20       Obj       5714.2857142857147
    c20       r7        -1
    c21       Obj       46428.571428571428
RHS
    RHS_V     r8        1
    RHS_V     r9        1
    RHS_V     r10       1
    RHS_V     r11       1
    RHS_V     r12       1
    RHS_V     r13       1
    RHS_V     r14       1
    RHS_V     r15       1
    RHS_V     r16       1
    RHS_V     r17       1
    RHS_V     r18       1
    RHS_V     r19       1
    RHS_V     r20       1
    RHS_V     r21       1
BOUNDS
 BV BOUND     c0      
 BV BOUND     c1      
 BV BOUND     c2      
 BV BOUND     c3      
 BV BOUND     c4      
 BV BOUND     c5      
 BV BOUND     c6      
 BV BOUND     c7      
 BV BOUND     c8      
 BV BOUND     c9      
 BV BOUND     c10     
 BV BOUND     c11     
 BV BOUND     c12     
 UP BOUND     c13       1
 UP BOUND     c14       1
 UP BOUND     c15       1
 UP BOUND     c16       1
 UP BOUND     c17       1
 UP BOUND     c18       1
 UP BOUND     c19       1
 UP BOUND     c20       1
 FX BOUND     c21       1
ENDATA
