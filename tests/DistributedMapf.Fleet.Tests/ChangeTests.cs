namespace DistributedMapf.Fleet.Tests;

public sealed class ChangeTests
{
    private const string Square = "a-b b-c c-d d-a a-e";

    [Theory]
    [InlineData("a b c", "b a")]
    [InlineData("a b", "b c", "c d", "d a")]
    public void Robots_that_would_swap_or_step_in_a_ring_are_refused(params string[] paths)
    {
        var dispatcher = Resting(paths);

        Assert.Equal(ChangeFault.MayDeadlock, dispatcher.Redirect(SmallFleet.Of(Square, paths).Routes));
    }

    [Fact]
    public void Robots_may_follow_each_other_at_one_instant()
    {
        string[] paths = ["a e", "d a", "c d", "b c"];

        Assert.Null(Resting(paths).Redirect(SmallFleet.Of(Square, paths).Routes));
    }

    [Fact]
    public void Nobody_is_sent_through_a_robot_that_rests_or_is_left_waiting_behind_one()
    {
        var through = SmallFleet.Of(Square, "a b c", "b");
        Assert.Equal(ChangeFault.MayDeadlock, Resting("a", "b").Redirect([through.Routes[0]]));

        var fleet = SmallFleet.Of(Square, "a b c", "e e a");
        var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: 2);
        Assert.Equal(ChangeFault.MayDeadlock, dispatcher.Redirect([SmallFleet.Of(Square, "a").Routes[0]]));
    }

    [Fact]
    public void A_route_changes_beyond_its_clearance_and_not_within_it()
    {
        var fleet = SmallFleet.Of(Square, "e a b c");
        var otherWay = SmallFleet.Of(Square, "e a d c").Routes[0];
        TimedRoute[] change = [new(0, From: 1, otherWay.Places[1..], otherWay.Enters[1..])];

        Assert.Null(ClearedAhead(1).Offer(change));
        Assert.Equal(ChangeFault.ChangesClearance, ClearedAhead(2).Offer(change));

        Dispatcher ClearedAhead(int places)
        {
            var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, places);
            dispatcher.ClearAll();
            return dispatcher;
        }
    }

    [Fact]
    public void A_route_grows_for_ever_in_the_memory_of_what_is_ahead()
    {
        var fleet = SmallFleet.Of(Square, "a");
        var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: 2);
        var bytes = dispatcher.Order.Bytes;
        var lap = SmallFleet.Of(Square, "a b c d a").Paths[0];

        for (var step = 0; step < 20_000; step++)
        {
            if (dispatcher.Arrived == 1)
                Assert.Null(dispatcher.Redirect([TimedRoute.OfSteps(0, step, lap, 4L * step, ticksPerStep: 4)]));
            dispatcher.ClearAll();
            dispatcher.Report(0, step + 1, step + 1);
            dispatcher.UpdateForecast(step + 1);
        }

        Assert.Equal(20_000, dispatcher.ReachedBy(0));
        Assert.Equal(bytes, dispatcher.Order.Bytes);
    }

    [Fact]
    public void Repairs_cannot_keep_a_robot_driving_for_ever()
    {
        var fleet = SmallFleet.Of(Square, "e a b");
        var dispatcher = new Dispatcher(fleet.Map, fleet.Routes, lookahead: 1);
        var backFirst = SmallFleet.Of(Square, "a e a b").Paths[0];
        dispatcher.ClearAll();
        var step = 0;
        while (dispatcher.Arrived == 0 && step < 1000)
        {
            // Each claims that the robot arrives sooner if it goes back first.
            dispatcher.UpdateForecast(step);
            var start = dispatcher.Order[dispatcher.Forecast.ClearedVisitOf(0)].Enter;
            dispatcher.Offer([TimedRoute.OfSteps(0, dispatcher.ClearedTo(0), backFirst, start, ticksPerStep: 1)]);
            step++;
            dispatcher.Report(0, step, step);
        }

        Assert.Equal(2 + (2 * fleet.Map.PlaceCount), step);
    }

    /// <summary>Robots that rest at the starts of those paths.</summary>
    private static Dispatcher Resting(params string[] paths)
    {
        var fleet = SmallFleet.Of(Square, [.. paths.Select(path => path.Split(' ')[0])]);
        return new(fleet.Map, fleet.Routes, lookahead: 2);
    }
}
