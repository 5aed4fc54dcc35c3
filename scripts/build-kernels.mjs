// Compiles each kernel from AssemblyScript to FOLDER/NAME.wasm, and updates the type that its host is checked against.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { digest, step } from './build-step.mjs';
import { findKernels } from './kernel-sources.mjs';
import { writeInterface } from './kernel-types.mjs';

const COMPILER = 'node_modules/assemblyscript/package.json';
const COMPILER_FLAGS = [
  '-O3',
  '--runtime',
  'stub',
  '--enable',
  'simd',
  '--noAssert',
  ...(process.env.WHIPPET_PROFILE ? ['--debug'] : []),
  '--maximumMemory',
  '32768',
  '--use',
  'abort=',
];
// AS201 warns of code that would need casts in a 64-bit memory, which the kernels never have.
COMPILER_FLAGS.push('--disableWarning', '201');

export async function buildKernels(folder) {
  mkdirSync(folder, { recursive: true });
  const kernels = findKernels();
  for (const built of readdirSync(folder)) {
    if (!kernels.some(({ name }) => built.startsWith(`${name}.wasm`))) rmSync(`${folder}/${built}`);
  }
  for (const kernel of kernels) {
    const { name, files } = kernel;
    const target = `${folder}/${name}.wasm`;
    const key = digest([...files, COMPILER], `${COMPILER_FLAGS}${compile}${keepExportsWhole}`);
    await step([target], key, async () => {
      await compile(files[0], target);
      await writeInterface(kernel);
    });
  }
}

async function compile(source, target) {
  const { default: asc } = await import('assemblyscript/asc');
  const { error } = await asc.main([source, '-o', target, ...COMPILER_FLAGS], {
    stderr: process.stderr,
    transforms: [{ afterCompile: keepExportsWhole }],
  });
  if (error) process.exit(1);
}

/**
 * The optimiser inlines any function that has one caller, and V8 then spills the registers of a tight loop that it
 * finds inside a large function. So what a kernel exports is never inlined, and a kernel exports its hottest loops.
 */
async function keepExportsWhole(module) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  for (let i = 0; i < module.getNumExports(); i++) {
    const { kind, value } = binaryen.getExportInfo(module.getExportByIndex(i));
    if (kind !== binaryen.ExternalFunction) continue;
    binaryen.setPassArgument('no-inline', value);
    module.runPasses(['no-inline']);
  }
}
