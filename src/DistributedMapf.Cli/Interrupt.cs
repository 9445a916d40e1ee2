using System.Runtime.InteropServices;

namespace DistributedMapf.Cli;

/// <summary>Turns the first Ctrl-C or SIGTERM into a cancellation, so that the best result so far is written. The second ends the process.</summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstAt;

    public Interrupt() => registrations = [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];

    public CancellationToken Token => source.Token;

    /// <summary>The token source stays usable, since a handler may be running.</summary>
    public void Dispose()
    {
        foreach (var registration in registrations)
            registration.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        // Tools such as timeout signal both the process and its group, which is one request and not two.
        const int SameRequestMilliseconds = 300;
        Interlocked.CompareExchange(ref firstAt, Environment.TickCount64, 0);
        signal.Cancel = Environment.TickCount64 - firstAt < SameRequestMilliseconds;
        source.Cancel();
    }
}
