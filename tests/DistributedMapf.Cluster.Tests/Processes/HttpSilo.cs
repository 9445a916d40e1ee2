using System.Net;
using System.Net.Http.Json;
using System.Net.ServerSentEvents;
using System.Text.Json.Nodes;
using DistributedMapf.Formats;

namespace DistributedMapf.Cluster.Tests;

/// <summary>One development silo as a process, and a caller of its HTTP API.</summary>
public sealed class HttpSilo : IAsyncLifetime, IDisposable
{
    public const string Token = "open-sesame";

    internal LocalCluster Cluster { get; } = new()
    {
        Settings = { ["DMAPF_TOKEN"] = Token, ["DMAPF_MAX_REQUEST_MEGABYTES"] = "1" },
    };

    internal HttpClient Http { get; } =
        new(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = Eventually.Deadline })
        {
            Timeout = Eventually.Deadline,
        };

    internal Child? Process { get; private set; }

    public static string TextOf(ExecutionGraph graph)
    {
        using var file = new MemoryStream();
        GraphJson.Write(graph, file);
        return System.Text.Encoding.UTF8.GetString(file.ToArray());
    }

    /// <summary>The detail of an error, which must be problem details with that status.</summary>
    public static async Task<string> ProblemAsync(HttpResponseMessage response, HttpStatusCode status)
    {
        var text = await response.Content.ReadAsStringAsync();
        Assert.True(
            (status, "application/problem+json")
                == (response.StatusCode, response.Content.Headers.ContentType?.MediaType),
            $"{response.StatusCode}: {text}");
        var problem = JsonNode.Parse(text)!;
        Assert.Equal((int)status, (int?)problem["status"]);
        Assert.DoesNotMatch(@"DistributedMapf|System\.|   at ", text);
        return (string)problem["detail"]!;
    }

    public static async Task<IAsyncEnumerable<JsonNode>> EventsAsync(HttpResponseMessage response)
    {
        Assert.Equal("text/event-stream", response.Content.Headers.ContentType?.MediaType);
        return SseParser.Create(await response.Content.ReadAsStreamAsync(), (_, data) => JsonNode.Parse(data)!)
            .EnumerateAsync()
            .Select(item => item.Data);
    }

    public async Task<JsonNode> ComputeAsync(string job)
    {
        var submitted = await CallAsync("POST /v1/jobs", job);
        return await ResultAsync(submitted["id"]);
    }

    public async Task InitializeAsync()
    {
        Process = await Cluster.StartSiloAsync(0, withRedis: false);
        Http.BaseAddress = Cluster.HttpOf(0);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose()
    {
        Http.Dispose();
        Cluster.Dispose();
    }

    /// <param name="call">The method and the path, as in <c>GET /v1/jobs</c>.</param>
    /// <param name="body">Sent as plain text, as a careless client would.</param>
    /// <param name="adjust">Changes the request, which has the token.</param>
    public async Task<HttpResponseMessage> SendAsync(
        string call,
        object? body = null,
        Action<HttpRequestMessage>? adjust = null)
    {
        var methodAndPath = call.Split(' ');
        using var request = new HttpRequestMessage(new(methodAndPath[0]), methodAndPath[1]);
        if (body is not null)
            request.Content = new StringContent(body.ToString() ?? "");
        request.Headers.Authorization = new("Bearer", Token);
        adjust?.Invoke(request);
        return await Http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
    }

    /// <summary>The answer to a call that must succeed.</summary>
    public async Task<JsonNode> CallAsync(string call, object? body = null, Action<HttpRequestMessage>? adjust = null)
    {
        using var response = await SendAsync(call, body, adjust);
        return await AnswerOfAsync(response);
    }

    /// <summary>The result of a job, however many long polls it takes.</summary>
    public async Task<JsonNode> ResultAsync(JsonNode? id)
    {
        var call = $"GET /v1/jobs/{id}/result?wait=60";
        JsonNode? result = null;
        await Eventually.TrueAsync(TryFetchAsync, () => $"job {id} ends");
        return result!;

        async Task<bool> TryFetchAsync()
        {
            using var response = await SendAsync(call);
            if (response.StatusCode == HttpStatusCode.Conflict)
                return false;
            result = await AnswerOfAsync(response);
            return true;
        }
    }

    /// <summary>Starts an execution of <see cref="LiveExecutionTests.Crossing"/>, and gives its path.</summary>
    public async Task<string> StartCrossingAsync(string query = "")
    {
        var started = await CallAsync($"POST /v1/executions{query}", TextOf(LiveExecutionTests.Crossing));
        return $"/v1/executions/{started["id"]}";
    }

    private async Task<JsonNode> AnswerOfAsync(HttpResponseMessage response)
    {
        if (!response.IsSuccessStatusCode)
            Assert.Fail(await response.Content.ReadAsStringAsync() + Cluster.Logs);
        return (await response.Content.ReadFromJsonAsync<JsonNode>())!;
    }
}
