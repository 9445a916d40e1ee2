namespace DistributedMapf.Client;

internal static class HostPort
{
    /// <summary>Messages leave the wrong text out, as a connection string holds a password.</summary>
    public const string Rule = "must be HOST:PORT and nothing else, as in 127.0.0.1:6379";

    public static (string Host, int Port)? TryParse(string address) =>
        !address.Any("@/,=?# ".Contains) && Uri.TryCreate($"tcp://{address}", UriKind.Absolute, out var uri) && uri.Port > 0 ? (uri.IdnHost, uri.Port) : null;

    /// <exception cref="InputException">It is not <c>HOST:PORT</c>.</exception>
    public static (string Host, int Port) Parse(string address, string what) => TryParse(address) ?? throw new InputException($"the address of {what} {Rule}");
}
