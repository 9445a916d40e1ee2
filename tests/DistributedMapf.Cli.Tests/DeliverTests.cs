using System.CommandLine;

namespace DistributedMapf.Cli.Tests;

public sealed class DeliverTests : CommandTest
{
    public DeliverTests()
    {
        File.Copy(Repository.PathOf("examples/yard.site.json"), Files["site"]);
        File.Copy(Repository.PathOf("examples/yard.tasks.csv"), Files["tasks"]);
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task Generated_tasks_are_delivered_and_validated_with_the_durations_that_were_planned_for()
    {
        (await Dmapf("generate site --columns 5 --rows 4 --parking 6 --seed 3 -o new.json")).Expect(0);
        (await Dmapf("generate tasks new.json -k 20 --interval 50 -o new.csv")).Expect(0);

        var planned =
            (await Dmapf("deliver new.json new.csv --agents 6 --load-time 35 -o schedule --json")).Expect(0).Json;
        var right = (await Dmapf("validate new.json new.csv --plan schedule --json")).Expect(0).Json;
        var wrong = (await Dmapf("validate new.json new.csv --schedule schedule --load-time 20 --json")).Expect(3).Json;

        AssertHas(planned, "makespan", "delivered", "seconds");
        Assert.Equal((20, Number(planned, "makespan")), (Number(planned, "delivered"), Number(right, "makespan")));
        Assert.Equal(
            Enumerable.Repeat("wrongTiming", 20),
            wrong.GetProperty("faults").EnumerateArray().Select(fault => Text(fault, "kind")));
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task The_schedule_is_the_same_on_threads_and_on_silos()
    {
        (await Dmapf("deliver site tasks --agents 8 -o threads")).Expect(0);
        var onSilos = (await Dmapf("deliver site tasks --agents 8 -o silos --silos 2 --json")).Expect(0).Json;

        Assert.Equal(File.ReadAllText(Files["threads"]), File.ReadAllText(Files["silos"]));
        Assert.Equal(2, onSilos.GetProperty("work").GetProperty("leases").EnumerateObject().Count());
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task A_sweep_says_how_many_agents_are_worth_having_and_writes_their_schedule()
    {
        var said = (await Dmapf("deliver site tasks --agents 2,8..20:6 --alpha auto -o schedule")).Expect(0).Output;

        var schedule = DeliveryFile.ReadSchedule(Files["schedule"]);
        Assert.InRange(schedule.Agents.Count, 8, 20);
        Assert.Contains($"worth having: {schedule.Agents.Count} agents", said, StringComparison.Ordinal);
        Assert.Matches($@"\n +{schedule.Agents.Count} +\d+ +{schedule.Makespan} .*<- chosen", said);
    }

    [Theory]
    [Trait("Needs", "Processes")]
    [InlineData("deliver site tasks --agents 21", "site: each agent needs a parking node, but the site has 20")]
    [InlineData("deliver site unknown --agents 2", "unknown:3: task 0: the pickup 'x' is not a node")]
    [InlineData(
        "deliver tasks site --agents 2",
        "tasks:1: this is not a site: it looks like a table of pickups and deliveries")]
    [InlineData("deliver site tasks --agents 9..2", "--agents takes")]
    [InlineData("deliver site tasks --agents 2.5", "--agents takes a whole number")]
    [InlineData("deliver site tasks --agents 2 --alpha 0..1e9", "at most 10000 values")]
    [InlineData("deliver site tasks --agents 2 --move-time 0", "the time to move must be")]
    [InlineData("generate site --rows 1 --columns 1", "room for 3 endpoints")]
    public async Task Bad_input_is_refused_and_nothing_is_written(string line, string message)
    {
        Files.Write("unknown", "pickup;delivery\r\n\r\nx;y\r\n");

        Assert.Contains(message, (await Dmapf($"{line} -o out")).Expect(2).Error, StringComparison.Ordinal);
        Assert.False(File.Exists(Files["out"]));
    }

    [Fact]
    [Trait("Needs", "Processes")]
    public async Task With_no_time_there_is_no_schedule()
    {
        (await Dmapf("generate tasks site -k 50000 -o many")).Expect(0);

        // The limit is one tick of the clock, so it has run out when the carrier first looks, on any machine.
        var json = (await Dmapf("deliver site many --agents 20 --time-limit 0.0000001 -o out --json")).Expect(4).Json;

        Assert.Equal("timeout", Text(json, "status"));
        Assert.False(File.Exists(Files["out"]));
    }

    [Fact]
    public void Each_flag_sets_its_own_option()
    {
        var command = new Command("deliver");
        var delivery = new DeliveryFlags(command);
        var compute = new ComputeFlags(command);

        var options = delivery.Read(
            command.Parse(
                "--agents 1,4..8:2 --alpha 0..0.3:0.1 --method hte --beta 1 --delta 2 --move-time 3 --rotate-time 4 "
                + "--load-time 5 --unload-time 6 --clearance 7 --fleet-tolerance 0.5 --seed 8 --pickup-check off"),
            compute);

        Assert.Equal([1, 4, 6, 8], options.FleetSizes);
        Assert.Equal([0, 0.1, 0.2, 0.3], options.Alphas);
        Assert.Equal(
            options,
            new()
            {
                FleetSizes = options.FleetSizes,
                Alphas = options.Alphas,
                Method = DeliveryMethod.Hte,
                Beta = 1,
                Delta = 2,
                Durations = new() { Move = 3, Rotate = 4, Load = 5, Unload = 6 },
                Clearance = 7,
                FleetTolerance = 0.5,
                Seed = 8,
                PickupCheck = false,
            });
        var automatic = delivery.Read(command.Parse("--agents auto --crowding-check off"), compute);
        Assert.True(automatic is { FleetSizes: [], CrowdingCheck: false, DeliveryCheck: true });
        var single = delivery.Read(command.Parse("--agents 1 --delivery-check off"), compute);
        Assert.True(single is { CrowdingCheck: true, PickupCheck: true, DeliveryCheck: false });
    }
}
