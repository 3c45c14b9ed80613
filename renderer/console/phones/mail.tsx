import { Send, Server } from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { counted, plain } from '../../../device/wording.js';
import { ActionButton, ConfirmButton } from '../../ui/action-button.js';
import { Button } from '../../ui/button.js';
import { Dialog } from '../../ui/dialog.js';
import { TextField } from '../../ui/fields.js';
import { Form } from '../../ui/form.js';
import { Item } from '../../ui/layout.js';
import { Notice } from '../../ui/notice.js';
import { asSentence } from '../../ui/use-task.js';
import { type Answer, call } from '../api.js';
import { Tiles } from '../tiles.js';

const CHECK_EVERY_MS = 1500;

type State = Answer<'mail'>;

function ServerForm({ server, done }: Pick<State, 'server'> & { done(): unknown }): JSX.Element {
  const [draft, setDraft] = useState({ url: '', from: '', user: '', password: '', ...server });
  const field = (name: keyof typeof draft): { value: string; onChange(value: string): void } => ({
    value: draft[name],
    onChange: (value) => setDraft((earlier) => ({ ...earlier, [name]: value })),
  });
  return (
    <Form
      submit="Check and save"
      run={() => call('saveMail', draft).then(done)}
      beside={server && <Button onClick={done}>Cancel</Button>}
    >
      <div class="columns">
        <TextField
          label="Mail server"
          placeholder="smtp://mail.example.org:587"
          required
          {...field('url')}
        />
        <TextField
          label="Sender"
          placeholder="Our event <hello@example.org>"
          required
          {...field('from')}
        />
      </div>
      <div class="columns">
        <TextField label="User" hint="If the mail server asks for one." {...field('user')} />
        <TextField
          label="Password"
          hint={server?.user && 'Leave it empty to keep it.'}
          secret
          {...field('password')}
        />
      </div>
    </Form>
  );
}

function TestDialog({ done }: { done(news: string): void }): JSX.Element {
  const [to, setTo] = useState('');
  const close = (): void => done('');
  return (
    <Dialog title="Send a test" onClose={close}>
      <Form
        submit="Send"
        run={() => call('testMail', { to }).then(() => done('The mail server has taken the test.'))}
        beside={<Button onClick={close}>Cancel</Button>}
      >
        <TextField label="To" required value={to} onChange={setTo} />
      </Form>
    </Dialog>
  );
}

export function Mail({ first }: { first: State }): JSX.Element {
  const [state, setState] = useState(first);
  const [doing, setDoing] = useState<'changing' | 'testing'>();
  const [news, setNews] = useState('');
  const { server, waiting, sending, sent, refused, unsure, problem, problems } = state;
  const check = async (): Promise<void> => setState(await call('mail', {}));
  useEffect(() => {
    const timer = setInterval(() => check().catch(() => {}), CHECK_EVERY_MS);
    return () => clearInterval(timer);
  }, []);
  const send = async (who: { ids?: string[]; again?: boolean }): Promise<void> => {
    const { queued, unaddressed } = await call('mailInvites', who);
    const rest = unaddressed > 0 ? ` The roster has no address for ${unaddressed}.` : '';
    setNews(
      (queued ? `Queued ${counted(queued, 'invite')}.` : 'Nobody is left to write to.') + rest,
    );
    await check();
  };
  const back = (said = ''): Promise<void> => {
    setNews(said);
    return check().finally(() => setDoing(undefined));
  };

  if (!server || doing === 'changing') return <ServerForm server={server} done={() => back()} />;
  return (
    <>
      <ul class="items">
        <Item icon={Server} title={server.url} lead={`From ${plain(server.from)}`}>
          <Button onClick={() => setDoing('testing')}>Send a test</Button>
          <Button onClick={() => setDoing('changing')}>Change</Button>
          <ConfirmButton
            kind="danger"
            run={() => call('removeMail', {}).then(() => back())}
            question="Stop sending mail?"
            consequence="Invites that still wait are not sent, and nobody can ask for a link."
            yes="Remove the mail server"
          >
            Remove
          </ConfirmButton>
        </Item>
      </ul>
      <Tiles of={{ Waiting: waiting + sending, Sent: sent, Refused: refused, Unsure: unsure }} />
      <Notice tone="warning">
        {problem && waiting > 0 && `${asSentence(problem)} The server goes on trying.`}
      </Notice>
      {problems.length > 0 && (
        <ul class="items">
          {problems.map(({ id, state, problem }) => (
            <Item
              key={id}
              title={plain(id)}
              lead={`${state === 'unsure' ? 'It may have arrived' : 'Refused'}: ${plain(problem)}`}
            >
              <ActionButton run={() => send({ ids: [id], again: true })}>Send again</ActionButton>
            </Item>
          ))}
        </ul>
      )}
      <Notice>{news}</Notice>
      <div class="row end">
        <ConfirmButton
          kind="primary"
          icon={Send}
          run={() => send({})}
          question="Send everyone’s invites?"
          consequence="Each person on the roster who has no device yet gets one. Nobody who has been sent one gets another."
          yes="Send the invites"
        >
          Send everyone’s invites
        </ConfirmButton>
      </div>
      {doing === 'testing' && <TestDialog done={back} />}
    </>
  );
}
