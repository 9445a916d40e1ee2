using System.Runtime.InteropServices;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli.Tests;

/// <summary>The parts of the command line that read a clock.</summary>
public sealed class TimeTests
{
    private const long Large = 8 << 20;

    private readonly SetClock clock = new();

    [Theory]
    [InlineData(Large, 4, 6)]
    [InlineData(Large, 9.99, 0.1)]
    [InlineData(Large - 1, 4, 10)]
    [InlineData(Large - 1, 500, 10)]
    public void Only_large_input_takes_its_reading_from_the_time_limit(long bytes, double reading, double left)
    {
        var timed = new TimedReading(TimeSpan.FromSeconds(10), clock);

        timed.Read(() =>
        {
            ReadingCost.Take(bytes, bytesEach: 1);
            clock.Now = TimeSpan.FromSeconds(reading);
            return "input";
        });

        Assert.Equal(TimeSpan.FromSeconds(left), timed.Left);
    }

    [Fact]
    public void Large_input_is_given_up_at_the_time_limit()
    {
        var timed = new TimedReading(TimeSpan.FromSeconds(10), clock);
        var end = new TaskCompletionSource<string>();

        var failure = Assert.Throws<CommandFailure>(() => timed.Read(ReadUntilEnd));

        end.SetResult("input");
        Assert.Equal((ExitCode.LimitReached, "timeout"), (failure.Code, failure.Status));

        string ReadUntilEnd()
        {
            ReadingCost.Take(Large, bytesEach: 1);
            clock.Now = TimeSpan.FromSeconds(11);
            return end.Task.Result;
        }
    }

    [Theory]
    [InlineData(299, true)]
    [InlineData(300, false)]
    public void A_second_signal_ends_the_process_unless_it_comes_with_the_first(int milliseconds, bool livesOn)
    {
        using var interrupt = new Interrupt(clock);
        var first = new PosixSignalContext(PosixSignal.SIGINT);
        var second = new PosixSignalContext(PosixSignal.SIGTERM);

        interrupt.Handle(first);
        clock.Now = TimeSpan.FromMilliseconds(milliseconds);
        interrupt.Handle(second);

        Assert.Equal((true, true, livesOn), (interrupt.Token.IsCancellationRequested, first.Cancel, second.Cancel));
    }

    /// <summary>A clock that stands still until the test sets it.</summary>
    private sealed class SetClock : TimeProvider
    {
        public TimeSpan Now { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.Ticks;
    }
}
