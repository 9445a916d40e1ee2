using System.Runtime.InteropServices;

namespace DistributedMapf.Cli;

/// <summary>
/// Turns the first Ctrl-C or SIGTERM into a cancellation, so that the best result so far is written. The second ends
/// the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    /// <summary>
    /// Tools such as timeout signal both the process and its group, which is one request and not two.
    /// </summary>
    private static readonly TimeSpan SameRequestWithin = TimeSpan.FromMilliseconds(300);

    private readonly CancellationTokenSource source = new();
    private readonly Lock gate = new();
    private readonly TimeProvider clock;
    private readonly PosixSignalRegistration[] registrations;
    private long? firstSignalAt;

    /// <param name="clock">Null for the system's.</param>
    public Interrupt(TimeProvider? clock = null)
    {
        this.clock = clock ?? TimeProvider.System;
        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];
    }

    public CancellationToken Token => source.Token;

    /// <summary>The token source stays usable, since a handler may be running.</summary>
    public void Dispose()
    {
        foreach (var registration in registrations)
            registration.Dispose();
    }

    /// <summary>
    /// Cancels the token. Unless this is a second request, it also keeps the signal from ending the process.
    /// </summary>
    public void Handle(PosixSignalContext signal)
    {
        lock (gate)
        {
            firstSignalAt ??= clock.GetTimestamp();
            signal.Cancel = clock.GetElapsedTime(firstSignalAt.Value) < SameRequestWithin;
        }

        source.Cancel();
    }
}
