import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import {
  chmod,
  cp,
  mkdir,
  mkdtemp,
  rename,
  rm,
  stat,
  symlink,
  writeFile,
} from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { capture } from '../../process/capture';

const MEDIA_TYPE = 'application/vnd.oci.image';

interface ImageConfig {
  Entrypoint?: string[];
  Cmd?: string[];
  User?: string;
}

/** An image of one layer, from this machine's own programs. There is no registry to pull one from. */
export class ImageBuilder {
  static async create(workDir: string): Promise<ImageBuilder> {
    const builder = new ImageBuilder(await mkdtemp(join(workDir, 'image-')));
    await mkdir(builder.#path('/tmp'), { recursive: true });
    await chmod(builder.#path('/tmp'), 0o1777);
    return builder;
  }

  private constructor(private readonly dir: string) {}

  async write(path: string, content: string | Uint8Array): Promise<void> {
    await mkdir(dirname(this.#path(path)), { recursive: true });
    await writeFile(this.#path(path), content);
  }

  /** Copies a program, with the shared libraries that it loads. */
  async addProgram(source: string, path: string): Promise<void> {
    // ldd fails on a static program.
    const libraries = await capture('ldd', [source]).catch(() => '');
    for (const [library] of libraries.matchAll(/\/\S+(?= \(0x)/g)) {
      await cp(library, this.#path(library), { dereference: true });
    }
    await cp(source, this.#path(path), { dereference: true });
  }

  async addBusyBox(program: string): Promise<void> {
    await this.addProgram(program, '/bin/busybox');
    for (const applet of (await capture(program, ['--list'])).split('\n')) {
      if (applet && applet !== 'busybox') {
        await symlink('busybox', this.#path(`/bin/${applet}`));
      }
    }
    await this.write('/etc/passwd', 'root:x:0:0:root:/tmp:/bin/sh\n');
  }

  /** Writes an OCI archive, and removes the builder's own files. */
  async save(archive: string, config: ImageConfig): Promise<void> {
    const layout = join(this.dir, 'layout');
    await mkdir(join(layout, 'blobs/sha256'), { recursive: true });
    const blob = join(this.dir, 'blob');
    const store = async (
      type: string,
    ): Promise<{ mediaType: string; digest: string; size: number }> => {
      const hash = createHash('sha256');
      await pipeline(createReadStream(blob), hash);
      const hex = hash.digest('hex');
      const { size } = await stat(blob);
      await rename(blob, join(layout, 'blobs/sha256', hex));
      return {
        mediaType: `${MEDIA_TYPE}.${type}`,
        digest: `sha256:${hex}`,
        size,
      };
    };
    const storeJson = (type: string, value: object): Promise<object> =>
      writeFile(blob, JSON.stringify(value)).then(() => store(type));

    await pack(this.#path('/'), blob);
    const layer = await store('layer.v1.tar');
    const manifest = await storeJson('manifest.v1+json', {
      schemaVersion: 2,
      mediaType: `${MEDIA_TYPE}.manifest.v1+json`,
      layers: [layer],
      config: await storeJson('config.v1+json', {
        os: 'linux',
        architecture: process.arch === 'x64' ? 'amd64' : process.arch,
        config: { Env: ['PATH=/bin'], ...config },
        rootfs: { type: 'layers', diff_ids: [layer.digest] },
      }),
    });
    await writeFile(
      join(layout, 'index.json'),
      JSON.stringify({ schemaVersion: 2, manifests: [manifest] }),
    );
    await writeFile(
      join(layout, 'oci-layout'),
      '{"imageLayoutVersion":"1.0.0"}',
    );
    await pack(layout, archive);
    await rm(this.dir, { recursive: true });
  }

  #path(path: string): string {
    return join(this.dir, 'root', path);
  }
}

function pack(dir: string, archive: string): Promise<string> {
  return capture('tar', ['--numeric-owner', '-C', dir, '-cf', archive, '.']);
}
