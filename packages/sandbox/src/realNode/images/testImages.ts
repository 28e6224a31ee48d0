import { join } from 'node:path';
import { findProgram } from '../../process/findProgram';
import { ImageBuilder } from './ImageBuilder';

/** Nothing listens on that port, so a pull fails at once. */
const imageName = (name: string): string => `127.0.0.1:1/${name}:1`;

/** The images that the real node has. */
export const IMAGES = {
  pause: imageName('pause'),
  /** With `sh`, and without `bash`. */
  busybox: imageName('busybox'),
  bash: imageName('bash'),
  /** Only `/sleep`, which it runs. */
  noShell: imageName('noshell'),
  /** Only with `--agent`. */
  agent: imageName('periscope-agent'),
};

/** The paths of OCI archives, by the names to give their images. */
export type ImageArchives = Record<string, string>;

export async function writeTestImages(
  dir: string,
  busyBox: string,
): Promise<ImageArchives> {
  const archives: ImageArchives = {};
  const write = async (
    name: keyof typeof IMAGES,
    fill: (image: ImageBuilder) => Promise<void>,
    config: Parameters<ImageBuilder['save']>[1],
  ): Promise<void> => {
    const image = await ImageBuilder.create(dir);
    await fill(image);
    archives[IMAGES[name]] = join(dir, `${name}.tar`);
    await image.save(archives[IMAGES[name]], config);
  };
  for (const name of ['pause', 'noShell'] as const) {
    await write(name, image => image.addProgram(busyBox, '/sleep'), {
      Entrypoint: ['/sleep', '2147483647'],
    });
  }
  await write('busybox', image => image.addBusyBox(busyBox), { Cmd: ['sh'] });
  await write(
    'bash',
    async image => {
      await image.addBusyBox(busyBox);
      await image.addProgram(findProgram(['bash']) ?? '/bin/bash', '/bin/bash');
    },
    { Cmd: ['bash'] },
  );
  return archives;
}
