import { Button, Flex, Select, Text } from '@backstage/ui';
import Slider from '@material-ui/core/Slider';
import { RiPauseLine, RiPlayLine } from '@remixicon/react';
import { Terminal } from '@xterm/xterm';
import { ReactNode, useEffect, useState } from 'react';
import { createTerminal, TERMINAL_FRAME } from '../createTerminal';
import { ScreenReaderSwitch } from '../ScreenReaderSwitch';
import { Projector } from './Projector';
import { Cast } from './readCast';

const TICK_MS = 50;
const SLIDER_STEPS = 200;
const SPEEDS = [1, 2, 4, 16].map(speed => ({
  value: String(speed),
  label: `${speed}×`,
}));

function clock(seconds: number): string {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;
}

export function Player({
  cast,
  children,
}: {
  cast: Cast;
  children: ReactNode;
}): JSX.Element {
  const { events, seconds } = cast;
  const [parent, setParent] = useState<HTMLElement | null>(null);
  const [screen, setScreen] = useState<{
    terminal: Terminal;
    projector: Projector;
  }>();
  const [at, setAt] = useState(0);
  const [isPaused, setPaused] = useState(false);
  const [speed, setSpeed] = useState(1);
  const hasEnded = at >= seconds;
  const isPlaying = !isPaused && !hasEnded;

  useEffect(() => {
    if (!parent) {
      return undefined;
    }
    const terminal = createTerminal(parent, { disableStdin: true });
    setScreen({ terminal, projector: new Projector(terminal, events) });
    return () => terminal.dispose();
  }, [parent, events]);
  useEffect(() => void screen?.projector.show(at), [screen, at]);
  useEffect(() => {
    let last = performance.now();
    const step = (): void => {
      const passed = (performance.now() - last) / 1000;
      last = performance.now();
      setAt(now => Math.min(seconds, now + speed * passed));
    };
    const timer = isPlaying ? window.setInterval(step, TICK_MS) : undefined;
    return () => window.clearInterval(timer);
  }, [isPlaying, seconds, speed]);

  const toggle = (): void => {
    setPaused(isPlaying);
    setAt(hasEnded ? 0 : at);
  };
  const realAt = events.findLast(event => event.at <= at)?.realAt ?? 0;
  const position = `${clock(realAt)} of ${clock(events.at(-1)?.realAt ?? 0)}`;
  return (
    <>
      <div
        role="group"
        aria-label="Replay"
        style={{ ...TERMINAL_FRAME, overflow: 'auto' }}
      >
        <div
          ref={setParent}
          style={{ width: 'max-content', minWidth: '100%' }}
        />
      </div>
      <Flex align="center" gap="4" style={{ flexWrap: 'wrap' }}>
        <Button
          variant="primary"
          iconStart={isPlaying ? <RiPauseLine /> : <RiPlayLine />}
          style={{ minWidth: 88 }}
          onPress={toggle}
        >
          {isPlaying ? 'Pause' : 'Play'}
        </Button>
        <Slider
          aria-label="Position in the recording"
          aria-valuetext={position}
          max={SLIDER_STEPS}
          value={
            hasEnded ? SLIDER_STEPS : Math.floor((at / seconds) * SLIDER_STEPS)
          }
          onChange={(_, step) => setAt((Number(step) / SLIDER_STEPS) * seconds)}
          style={{ flex: '1 1 200px' }}
        />
        <Text style={{ fontVariantNumeric: 'tabular-nums' }}>{position}</Text>
        <Select
          aria-label="Speed"
          options={SPEEDS}
          value={String(speed)}
          onChange={id => setSpeed(Number(id))}
          style={{ flex: '0 0 80px' }}
        />
        <ScreenReaderSwitch terminal={screen?.terminal} />
        {children}
      </Flex>
    </>
  );
}
