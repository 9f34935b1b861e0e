<?php
// What the connector replaces: the pupil's sign-in on phpCAS, with no check beyond what the benchmark needs.
require_once 'CAS.php';

$database = new PDO(getenv('DSN'), getenv('DB_USER'), getenv('DB_PASSWORD'), [PDO::ATTR_PERSISTENT => true]);
$run = function (string $sql, array $values) use ($database): PDOStatement {
    $statement = $database->prepare($sql);
    $statement->execute($values);
    return $statement;
};

if (str_contains($_SERVER['REQUEST_URI'], 'serviceValidate')) {
    $hash = [hash('sha256', $_GET['ticket'])];
    $pupil = $run('SELECT id, nom FROM ticket JOIN pupil ON id = pupil WHERE hash = ?', $hash)->fetch(PDO::FETCH_ASSOC);
    $spent = $run('DELETE FROM ticket WHERE hash = ?', $hash)->rowCount();
    $response = $spent
        ? ['authenticationSuccess' => ['user' => $pupil['id'], 'attributes' => $pupil]]
        : ['authenticationFailure' => ['code' => 'INVALID_TICKET']];
    exit(json_encode(['serviceResponse' => $response]));
}

phpCAS::client(CAS_VERSION_2_0, '127.0.0.1', (int) getenv('ENT_PORT'), "/{$_GET['origin']}", getenv('PUBLIC_URL'));
phpCAS::setCasServerCACert(getenv('ENT_CERT'));
phpCAS::setNoClearTicketsFromUrl();
phpCAS::forceAuthentication();

$id = $run('SELECT id FROM pupil WHERE login = ?', [phpCAS::getUser()])->fetchColumn();
if (!$id) {
    exit('waiting');
}
$ticket = 'ST-' . bin2hex(random_bytes(24));
$run('INSERT INTO ticket VALUES (?, ?)', [hash('sha256', $ticket), $id]);
header('Location: ' . getenv('SERVICE_URL') . "?ticket=$ticket");
