import { encodeIntegers } from './bytes.js';
import { sha256 } from './ciphers.js';

const ADJECTIVES = `Agile Amber Azure Bold Brave Breezy Bright Brisk Calm Candid Cheery Civil Clever
  Coral Cosy Crimson Curious Dapper Daring Deft Eager Early Fair Fleet Frank Gentle Glad Golden Hardy
  Hazel Honest Indigo Ivory Jade Jolly Keen Kind Lively Loyal Lucky Mellow Merry Misty Nimble Noble
  Olive Patient Plucky Polite Quick Quiet Rosy Russet Sage Scarlet Silver Snowy Spry Steady Sunny
  Swift Tidy Violet Witty`.split(/\s+/);

const ANIMALS = `Alpaca Antelope Badger Beaver Bison Caribou Cheetah Condor Crane Cricket Curlew
  Dolphin Dove Eagle Egret Elk Falcon Finch Flamingo Fox Gazelle Gecko Giraffe Hare Hedgehog Heron
  Ibex Ibis Jaguar Kestrel Kiwi Koala Lark Lemur Leopard Llama Lynx Magpie Marten Meerkat Moose
  Narwhal Newt Ocelot Orca Osprey Otter Owl Panda Pelican Penguin Plover Puffin Quail Raven Robin
  Salmon Seal Sparrow Swan Tiger Toucan Wren Zebra`.split(/\s+/);

/** Two words for a persona. They follow from the presence id, so its owner sees the same two. */
export function aliasOf(presence: string, persona: number): string {
  const [first = 0, second = 0] = sha256(presence, encodeIntegers(persona));
  return `${ADJECTIVES[first % ADJECTIVES.length]} ${ANIMALS[second % ANIMALS.length]}`;
}
