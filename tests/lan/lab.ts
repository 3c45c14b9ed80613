// A small network of namespaces: hosts plugged into the bridges of one switch. Nothing in it has
// a way out, and it goes when the processes that hold it do.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import { startCli } from '../support/cli.js';
import { needProgram } from '../support/needs.js';

async function newNamespace(hostname) {
  const script = `hostname ${hostname} && ip link set lo up && echo ready && exec cat`;
  const holder = spawn('unshare', ['--net', '--uts', 'sh', '-c', script]);
  onTestFinished(() => void holder.kill());
  await once(holder.stdout, 'data');
  const via = ['nsenter', '--target', String(holder.pid), '--net', '--uts'];
  return {
    pid: holder.pid,
    /** Runs a shell script inside, and returns its output. */
    sh: (script) =>
      execFileSync(via[0], [...via.slice(1), 'sh', '-ec', script], { encoding: 'utf8' }),
    /** Starts a program inside, until the test ends. `output` collects what it prints. */
    start(command, env = {}) {
      const child = spawn(via[0], [...via.slice(1), ...command], {
        env: { ...process.env, ...env },
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      const run = { child, output: '' };
      for (const stream of [child.stdout, child.stderr]) {
        stream.on('data', (bytes) => {
          run.output += bytes.toString('latin1');
        });
      }
      return run;
    },
    cli: (...args) => startCli(args.map(String), { via }),
  };
}

export async function buildLab(context) {
  for (const program of ['unshare', 'nsenter', 'ip', 'nft']) needProgram(context, program);
  if (spawnSync('unshare', ['--net', 'true']).status !== 0) {
    context.skip('network namespaces need root');
  }
  const hub = await newNamespace('switch');
  const bridges = new Set();

  /** The switch's end of the cable is called `NAME-INTERFACE`. Without IPv6 unless asked. */
  function plug(host, nic, address, { bridge = 'lan', ipv6 = false } = {}) {
    if (!bridges.has(bridge)) hub.sh(`ip link add ${bridge} up type bridge mcast_snooping 0`);
    bridges.add(bridge);
    const port = `${host.name}-${nic}`;
    hub.sh(`ip link add ${port} type veth peer name ${nic} netns ${host.pid}
      ip link set ${port} master ${bridge} up`);
    host.sh(`echo ${ipv6 ? 0 : 1} > /proc/sys/net/ipv6/conf/${nic}/disable_ipv6
      ${address ? `ip address add ${address} dev ${nic}` : ''}
      ip link set ${nic} up`);
  }

  return {
    switch: hub,
    plug,
    /** A host with `eth0` at `address`, or with no cable at all. */
    async host(name, address = undefined, options = {}) {
      const host = { name, ...(await newNamespace(`${name}-laptop`)) };
      if (address !== undefined) plug(host, 'eth0', address, options);
      return host;
    },
  };
}

/** Adds an nftables rule to a host's `input` or `output`. */
export function firewall(host, hook, rule) {
  host.sh(`nft add table inet lab
    nft add chain inet lab ${hook} '{ type filter hook ${hook} priority 0; }'
    nft add rule inet lab ${hook} '${rule}'`);
}

/** How many packets the host's `counter` rules have matched. */
export function counted(host) {
  const counters = host.sh('nft list table inet lab').matchAll(/counter packets (\d+)/g);
  return [...counters].reduce((sum, [, packets]) => sum + Number(packets), 0);
}
