import type { JSX } from 'preact';
import logo from './logo.svg';

export function Logo(): JSX.Element {
  return <img class="logo" src={logo} alt="" />;
}
